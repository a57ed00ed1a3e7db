namespace SagaLedger.Reconciliation.Matching;

/// <summary>How a match was made, as it is stored and shown.</summary>
internal static class MatchRules
{
    public const string Reference = "reference";
    public const string Amount = "amount";
    public const string Hand = "hand";
    public const string Opening = "opening";
}

internal sealed record Pairing(OpenLine Line, OpenTransaction Transaction, string Rule);

/// <summary>Pairs lines with transactions. A wrong match is worse than none, so what is in doubt stays open.</summary>
internal static class Matcher
{
    /// <param name="isAllowed">
    /// False for a pair that only a person may make. Its line and its transaction still cast doubt on others.
    /// </param>
    public static List<Pairing> Match(OpenSides open, Func<OpenLine, OpenTransaction, bool> isAllowed)
    {
        var claims = CountClaims(open);
        List<Pairing> pairs = [.. ByReference(open, claims).Where(pair => isAllowed(pair.Line, pair.Transaction))];

        var pairedLines = pairs.Select(pair => pair.Line.Id).ToHashSet();
        var pairedTransactions = pairs.Select(pair => pair.Transaction.Id).ToHashSet();
        var rest = open with
        {
            Lines = [.. open.Lines.Where(line => !pairedLines.Contains(line.Id))],
            Transactions = [.. open.Transactions.Where(each => !pairedTransactions.Contains(each.Id))],
        };

        pairs.AddRange(ByAmount(rest, claims).Where(pair => isAllowed(pair.Line, pair.Transaction)));
        return pairs;
    }

    private static IEnumerable<Pairing> ByReference(OpenSides open, Dictionary<long, int> claims)
    {
        var named = open.Transactions.Where(each => claims.ContainsKey(each.Id)).ToDictionary(each => each.Id);
        foreach (var line in open.Lines)
        {
            if (OnlyNamedBy(line, open) is { } id && claims[id] == 1
                && named.TryGetValue(id, out var transaction) && transaction.Amount == line.Amount)
            {
                yield return new(line, transaction, MatchRules.Reference);
            }
        }
    }

    // A line that names a transaction has said what it is, so neither of them is matched to another by amount.
    private static IEnumerable<Pairing> ByAmount(OpenSides open, Dictionary<long, int> claims)
    {
        var lines = new Calendar<OpenLine>(open.Lines, line => line.Amount, line => line.Date.DayNumber);
        var transactions = new Calendar<OpenTransaction>(open.Transactions, each => each.Amount, each => each.Day);
        foreach (var line in open.Lines.Where(line => line.Names is []))
        {
            if (transactions.Near(line.Amount, line.Date.DayNumber, open.ToleranceDays) is [var only]
                && !claims.ContainsKey(only.Id) && lines.Near(only.Amount, only.Day, open.ToleranceDays).Count == 1)
            {
                yield return new(line, only, MatchRules.Amount);
            }
        }
    }

    /// <summary>For each transaction that is named: 1 if by one line that names no other, and else more.</summary>
    private static Dictionary<long, int> CountClaims(OpenSides open)
    {
        Dictionary<long, int> claims = [];
        HashSet<string> doubtful = [];
        foreach (var line in open.Lines)
        {
            if (OnlyNamedBy(line, open) is { } id)
                claims[id] = claims.GetValueOrDefault(id) + 1;
            else
                doubtful.UnionWith(line.Names);
        }

        foreach (var id in doubtful.SelectMany(name => open.Named[name]))
            claims[id] = 2;
        return claims;
    }

    private static long? OnlyNamedBy(OpenLine line, OpenSides open) =>
        line.Names.SelectMany(name => open.Named[name]).Distinct().Take(2).ToList() is [var only] ? only : null;
}
