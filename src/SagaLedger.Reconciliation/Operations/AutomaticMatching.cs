using SagaLedger.Reconciliation.Matching;
using SagaLedger.Reconciliation.Store;

namespace SagaLedger.Reconciliation.Operations;

/// <summary>Runs the matcher over all of an account's open lines, and stores what it finds.</summary>
internal static class AutomaticMatching
{
    /// <param name="report">Is told between batches how much is done, from 0 to 1.</param>
    /// <returns>How many lines were matched.</returns>
    public static async Task<int> RunAsync(BankSession session, int toleranceDays, DateTime now, Action<double> report)
    {
        var open = await ReadOpenAsync(session, toleranceDays, done => report(0.5 * done));
        var removed = (await session.Matches.ListBarredAsync())
            .SelectMany(match => match.TransactionIds, (match, id) => (Match: match, Id: id))
            .ToLookup(each => each.Id, each => each.Match);

        // Reverts are rare, so only the transactions that would be matched are asked about. One that must stay
        // open casts doubt on other pairs, so the matcher then runs again. That can only take pairs away.
        HashSet<long> undone = [];
        var pairs = Matcher.Match(open, IsAllowed);
        foreach (var batch in pairs.Chunk(BankColumns.BatchRows))
            undone.UnionWith(await session.Entries.FindUndoneAsync(batch.Column(pair => pair.Transaction.Id)));
        if (undone.Count > 0)
            pairs = Matcher.Match(open, IsAllowed);

        foreach (var (index, batch) in pairs.Chunk(BankColumns.BatchRows).Index())
        {
            if (index > 0)
                report(0.6 + (0.4 * index * BankColumns.BatchRows / pairs.Count));
            await session.Matches.InsertAsync(batch, now);
        }

        return pairs.Count;

        bool IsAllowed(OpenLine line, OpenTransaction transaction) =>
            !undone.Contains(transaction.Id) && !removed[transaction.Id].Any(match => match.Had(line));
    }

    private static async Task<OpenSides> ReadOpenAsync(BankSession session, int toleranceDays, Action<double> report)
    {
        var (reader, total, read) = (new OpenSidesReader(session), await session.Lines.CountOpenAsync(), 0.0);
        for (PageRequest? request = new(BankColumns.BatchRows); request is not null && total > 0;)
        {
            var page = await session.Lines.ListAsync(Client.BankLineStatus.Open, request);
            await reader.AddAsync(page.Items);
            request = page.Next is null ? null : request with { From = page.Next };
            if (request is not null)
                report((read += page.Items.Count) / total);
        }

        return await reader.FinishAsync(toleranceDays);
    }
}
