using System.Globalization;
using SagaLedger.Hosting.Input;

namespace SagaLedger.Tests.Hosting.Accounts;

/// <summary>Writes a random history to a ledger, and works out its trial balances in the plainest way.</summary>
internal sealed class TrialBalanceModel(TestLedger ledger, Random random)
{
    // The group "a" sorts before "a-b" and "a1", but its members sort after them.
    private static readonly string[] Addresses =
    [
        "world", "a", "a:1", "a:1:x", "a:10:x", "a:1-b:y", "a:2:x", "a:2:y:z", "a1", "a1:x", "a-b:1", "a_b",
        "B:1", "b:1:x",
    ];

    private static readonly string[] Assets = [Usd, "EUR/2", "PTS"];
    private static readonly string?[] Patterns = [null, null, null, "a:...", "a::x", ":1", "a:1", "nobody:..."];

    private readonly List<(DateTime Time, Movement Leg)> moved = [];

    public async Task WriteAsync(int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            var legs = Enumerable.Range(0, random.Next(1, 4))
                .Select(_ => Move("world", Any(Addresses), random.Next(0, 500), Any(Assets))).ToList();
            legs.Add(legs[0] with { Source = legs[0].Destination, Destination = new(Any(Addresses)) });

            // Few dates, so that many transactions share one and lie exactly on a period's bound.
            var timestamp = random.Next(3) == 0 ? null : Text(new DateTime(2020, 1, 1).AddDays(random.Next(8)));
            var postings = legs.Select(
                leg => Leg(leg.Source.Text, leg.Destination.Text, (long)leg.Amount.Units, leg.Asset.Text));
            var id = Note((await ledger.PostAsync("transactions", new { timestamp, postings })).Data, legs);

            if (random.Next(6) == 0)
            {
                var revert = await ledger.PostAsync(
                    $"transactions/{id}/revert?atEffectiveDate={(random.Next(2) == 0 ? "true" : "false")}");
                Note(revert.Data, legs.Select(leg => leg with { Source = leg.Destination, Destination = leg.Source }));
            }
            else if (random.Next(4) == 0 && legs[0].Destination != Address.World)
            {
                await HoldAsync(legs[0].Destination.Text);
            }
        }
    }

    public TrialBalanceTerms AnyTerms()
    {
        var (from, to) = (AnyBound(), AnyBound());
        return new(
            Periods.Between(from > to ? to : from, from > to ? from : to),
            random.Next(3) == 0 ? new Asset(Any(Assets)) : null,
            random.Next(1, 5),
            Any(Patterns) is { } pattern ? new(pattern) : null);
    }

    public List<TrialBalanceLine> LinesOf(TrialBalanceTerms terms) =>
    [
        .. moved.Where(each => !(each.Time > terms.Period.To) && !each.Leg.Amount.IsZero)
            .SelectMany(each => SidesOf(each.Leg, isBefore: each.Time < terms.Period.From))
            .Where(side => (terms.Asset ?? side.Figures.Asset) == side.Figures.Asset)
            .Where(side => terms.Accounts?.Matches(side.Address) ?? true)
            .GroupBy(side =>
                (Name: string.Join(':', side.Address.Text.Split(':').Take(terms.Depth)), side.Figures.Asset))
            .Select(group => new TrialBalanceLine(
                group.Key.Name,
                group.Any(side => side.Address.Text != group.Key.Name),
                Sum(group.Select(side => side.Figures))))
            .OrderBy(line => line.Account, StringComparer.Ordinal)
            .ThenBy(line => line.Figures.Asset.Text, StringComparer.Ordinal),
    ];

    public List<PeriodFigures> TotalsOf(TrialBalanceTerms terms) =>
    [
        .. LinesOf(terms).GroupBy(line => line.Figures.Asset, line => line.Figures).Select(Sum)
            .OrderBy(total => total.Asset.Text, StringComparer.Ordinal),
    ];

    private static string Text(DateTime time) => time.ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture);

    private static PeriodFigures Sum(IEnumerable<PeriodFigures> parts) => parts.Aggregate(
        (a, b) => new(a.Asset, a.Opening + b.Opening, a.Debits + b.Debits, a.Credits + b.Credits));

    private static (Address Address, PeriodFigures Figures)[] SidesOf(Movement leg, bool isBefore) => isBefore
        ? [(leg.Source, new(leg.Asset, -leg.Amount, 0, 0)), (leg.Destination, new(leg.Asset, leg.Amount, 0, 0))]
        : [(leg.Source, new(leg.Asset, 0, leg.Amount, 0)), (leg.Destination, new(leg.Asset, 0, 0, leg.Amount))];

    private T Any<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private DateTimeOffset? AnyBound() => random.Next(4) == 0 ? null : Any(moved).Time;

    // Only what is captured has moved. The rest of the hold stays open, or is released.
    private async Task HoldAsync(string payee)
    {
        var id = $"hold-{moved.Count}";
        (await ledger.HoldAsync(id, "world", payee, 70)).Expect();
        if (random.Next(3) == 0)
            return;

        (await ledger.CaptureAsync(id, $"{id}-part", 30, final: random.Next(2) == 0)).Expect();
        Note((await ledger.GetAsync("transactions?pageSize=1")).Rows[0]!, [Move("world", payee, 30)]);
    }

    private long Note(JsonNode transaction, IEnumerable<Movement> legs)
    {
        var time = Timestamps.TryParse(transaction["timestamp"]!.ToString())!.Value;
        moved.AddRange(legs.Select(leg => (time, leg)));
        return (long)transaction["id"]!;
    }
}
