namespace SagaLedger.Tests.Reconciliation.Matching;

public sealed record ModelTransaction(long Id, int Day, long Amount, string? Name, bool IsReverted = false);

/// <summary>The rules of matching, as the manual has them, with no thought for speed.</summary>
public static class MatchingModel
{
    /// <param name="taken">The transactions that are matched already.</param>
    /// <returns>The transaction for each of the lines, by its place, that finds one.</returns>
    public static Dictionary<int, long> Match(
        IReadOnlyList<Booked> lines, IReadOnlyList<ModelTransaction> transactions, ISet<long> taken, int tolerance = 3)
    {
        var named = lines
            .Select(line => transactions
                .Where(each => each.Name is { } name && (line.Reference == name || line.Text.Split(' ').Contains(name)))
                .ToList())
            .ToList();

        var fitting = lines
            .Zip(named, (line, some) => some.FindAll(each => each.Amount == line.Amount && !taken.Contains(each.Id)))
            .ToList();
        Dictionary<int, long> pairs = [];
        foreach (var (place, line) in lines.Index())
        {
            if (fitting[place] is [{ IsReverted: false } only] && fitting.Count(other => other.Contains(only)) == 1)
            {
                pairs[place] = only.Id;
            }
        }

        // A refund names the payment that it returns, and does not claim to be it.
        var claimed = lines.Zip(named, (line, some) => some.FindAll(each => each.Amount * line.Amount >= 0)).ToList();
        var openLines = lines.Index().Where(line => !pairs.ContainsKey(line.Index)).ToList();
        var open = transactions.Where(each => !taken.Contains(each.Id) && !pairs.ContainsValue(each.Id)).ToList();
        foreach (var (place, line) in openLines.Where(line => claimed[line.Index] is []))
        {
            if (open.FindAll(each => AreNear(line, each)) is [{ IsReverted: false } only]
                && openLines.Count(other => AreNear(other.Item, only)) == 1
                && !openLines.Exists(other => claimed[other.Index].Contains(only)))
            {
                pairs[place] = only.Id;
            }
        }

        return pairs;

        bool AreNear(Booked line, ModelTransaction each) =>
            line.Amount == each.Amount && Math.Abs(line.Day - each.Day) <= tolerance;
    }

    /// <summary>
    /// A month with few amounts, names that contain each other, and lines that are late, wrong or alone.
    /// </summary>
    public static (List<Booked> Lines, List<ModelTransaction> Transactions) Month(Random random, int items)
    {
        var (lines, transactions) = (new List<Booked>(), new List<ModelTransaction>());
        for (var item = 1; item <= items; item++)
        {
            var (day, amount) = (random.Next(1, 28), 100L * random.Next(1, items / 4) * (random.Next(4) == 0 ? -1 : 1));
            var name = random.Next(3) == 0 ? null : NameOf(item);
            if (random.Next(8) > 0)
                transactions.Add(new(item, day, amount, name, IsReverted: random.Next(15) == 0));

            var (line, said) = (new Booked(day + random.Next(5), amount, "Payment"), name ?? "goods");
            lines.AddRange(random.Next(12) switch
            {
                0 => [],
                1 => [line with { Text = $"For {said} and {NameOf(random.Next(items))}" }],
                2 => [line with { Text = $"For {said}", Amount = amount + 100 + (amount == -100 ? 1 : 0) }],
                3 => [line with { Text = $"For {said} now" }, line with { Text = $"For {said} now" }],
                4 or 5 => [line with { Reference = name }],
                6 or 7 => [line with { Text = $"Paid {said} today" }],
                _ => [line],
            });
        }

        return ([.. lines.OrderBy(line => line.Day)], transactions);

        static string NameOf(int item) => item % 3 == 0 ? $"INV-{item / 3}-2" : $"INV-{item}";
    }
}
