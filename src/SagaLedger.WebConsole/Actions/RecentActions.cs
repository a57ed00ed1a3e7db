namespace SagaLedger.WebConsole.Actions;

/// <summary>Gives a double click the first click's answer, for actions that have no key in the ledger.</summary>
internal sealed class RecentActions
{
    private const int MostKept = 200;

    private readonly OrderedDictionary<string, Lazy<Task<Answer<Notice>>>> answers = [];

    public async Task<Answer<Notice>> OnceAsync(string form, Func<Task<Answer<Notice>>> take)
    {
        Lazy<Task<Answer<Notice>>>? first;
        lock (answers)
        {
            if (!answers.TryGetValue(form, out first))
                answers.Add(form, first = new(take));
            if (answers.Count > MostKept)
                answers.RemoveAt(0);
        }

        try
        {
            return await first.Value;
        }
        catch
        {
            lock (answers)
                answers.Remove(form);
            throw;
        }
    }
}
