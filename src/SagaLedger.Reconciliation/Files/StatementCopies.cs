namespace SagaLedger.Reconciliation.Files;

/// <summary>Finds the statements that are in a file twice, as when downloads that overlap are joined.</summary>
internal sealed class StatementCopies : IEqualityComparer<FileStatement>
{
    /// <param name="statements">Those of one account, in the file's order, each with the bank's number for it.</param>
    public static IEnumerable<FileStatement> LeaveOut(IEnumerable<(FileStatement, string?)> statements)
    {
        var numbersSeen = new Dictionary<FileStatement, HashSet<string?>>(new StatementCopies());
        FileStatement? previous = null;
        foreach (var (statement, number) in statements)
        {
            if (!numbersSeen.TryGetValue(statement, out var numbers))
                numbersSeen[statement] = [number];
            else if (!numbers.Add(number) || !CanHappenAgain(statement, previous!))
                continue;

            yield return previous = statement;
        }
    }

    public bool Equals(FileStatement? x, FileStatement? y) =>
        (x!.From, x.LastDay, x.Opening, x.Closing, x.Lines.Count)
            == (y!.From, y.LastDay, y.Opening, y.Closing, y.Lines.Count)
        && x.Lines.Zip(y.Lines).All(pair => AreAlike(pair.First, pair.Second));

    public int GetHashCode(FileStatement statement) => statement.Lines.Aggregate(
        HashCode.Combine(statement.From, statement.LastDay, statement.Opening, statement.Closing),
        (hash, line) => line.References.Aggregate(
            HashCode.Combine(hash, line.Date, line.Amount, line.Text), HashCode.Combine));

    private static bool AreAlike(FileLine x, FileLine y) =>
        (x.Date, x.Amount, x.Text) == (y.Date, y.Amount, y.Text) && x.References.SequenceEqual(y.References);

    // The same lines can be booked again only if the balance is back where it was, or is not known.
    private static bool CanHappenAgain(FileStatement statement, FileStatement previous) =>
        statement.Opening is null
        || statement.Closing is null
        || statement.Opening == statement.Closing
        || (statement.Opening == previous.Closing && statement.LastDay == previous.LastDay);
}
