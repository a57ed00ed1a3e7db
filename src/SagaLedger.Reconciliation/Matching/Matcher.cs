using System.Numerics;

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
        List<Pairing> pairs = [.. ByReference(open).Where(pair => isAllowed(pair.Line, pair.Transaction))];

        var pairedLines = pairs.Select(pair => pair.Line.Id).ToHashSet();
        var pairedTransactions = pairs.Select(pair => pair.Transaction.Id).ToHashSet();
        var rest = open with
        {
            Lines = [.. open.Lines.Where(line => !pairedLines.Contains(line.Id))],
            Transactions = [.. open.Transactions.Where(each => !pairedTransactions.Contains(each.Id))],
        };

        pairs.AddRange(ByAmount(rest).Where(pair => isAllowed(pair.Line, pair.Transaction)));
        return pairs;
    }

    // Only equal amounts compete, so a fee's line that repeats a payment's reference casts no doubt on the payment.
    private static IEnumerable<Pairing> ByReference(OpenSides open)
    {
        var byId = open.Transactions.ToDictionary(each => each.Id);
        var transactions = open.Named
            .SelectMany(name => name.Value.Where(byId.ContainsKey), (name, id) => (Name: name.Key, Found: byId[id]))
            .ToLookup(each => (each.Name, each.Found.Amount), each => each.Found);

        Dictionary<long, List<OpenLine>> soleClaims = [];
        HashSet<(string Name, BigInteger Amount)> doubtful = [];
        foreach (var line in open.Lines)
        {
            var claims = Array.ConvertAll(line.Names, name => (name, line.Amount));
            if (claims.SelectMany(claim => transactions[claim]).Distinct().Take(2).ToList() is not [var only])
                doubtful.UnionWith(claims);
            else if (!soleClaims.TryAdd(only.Id, [line]))
                soleClaims[only.Id].Add(line);
        }

        var contested = doubtful.SelectMany(claim => transactions[claim]).Select(each => each.Id).ToHashSet();
        return from claim in soleClaims
               where claim.Value.Count == 1 && !contested.Contains(claim.Key)
               select new Pairing(claim.Value[0], byId[claim.Key], MatchRules.Reference);
    }

    // A line that claims a transaction has said what it is, so neither of them is matched to another by amount.
    private static IEnumerable<Pairing> ByAmount(OpenSides open)
    {
        var claims = open.Claims();
        var named = claims.SelectMany(ids => ids).ToHashSet();
        var lines = new Calendar<OpenLine>(open.Lines, line => line.Amount, line => line.Date.DayNumber);
        var transactions = new Calendar<OpenTransaction>(open.Transactions, each => each.Amount, each => each.Day);
        var unclaiming = open.Lines.Where(line => !line.Names.Any(name => claims.Contains((name, line.Amount.Sign))));
        foreach (var line in unclaiming)
        {
            if (transactions.Near(line.Amount, line.Date.DayNumber, open.ToleranceDays) is [var only]
                && !named.Contains(only.Id) && lines.Near(only.Amount, only.Day, open.ToleranceDays).Count == 1)
            {
                yield return new(line, only, MatchRules.Amount);
            }
        }
    }
}
