namespace SagaLedger.Reconciliation.Matching;

/// <summary>What a person is offered for an open line.</summary>
internal static class Candidates
{
    private const int Most = 10;

    /// <returns>For each line: the open transactions that it names, then those of its amount, nearest first.</returns>
    public static Dictionary<long, long[]> For(OpenSides open)
    {
        var isOpen = open.Transactions.Select(each => each.Id).ToHashSet();
        var calendar = new Calendar<OpenTransaction>(
            open.Transactions.OrderBy(each => each.Id), each => each.Amount, each => each.Day);

        return open.Lines.ToDictionary(line => line.Id, line =>
        {
            var day = line.Date.DayNumber;
            var earlier = calendar.Between(line.Amount, day - open.ToleranceDays, day - 1).TakeLast(Most);
            var later = calendar.Between(line.Amount, day, day + open.ToleranceDays).Take(Most);
            var near = earlier.Concat(later).OrderBy(each => Math.Abs(each.Day - day)).Select(each => each.Id);

            var named = line.Names.SelectMany(name => open.Named[name]).Where(isOpen.Contains);
            return named.Concat(near).Distinct().Take(Most).ToArray();
        });
    }
}
