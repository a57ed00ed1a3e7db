namespace SagaLedger.Tests.Simulation;

/// <summary>The model of limits: a list of every write that each has counted, summed anew for each question.</summary>
internal sealed class NaiveLimits
{
    private readonly Dictionary<(Address? Owner, string Name), Rule> rules = [];

    // For each hold, what it sent and received, oldest part first, with the lines that counted each part.
    private readonly Dictionary<(string Hold, PositionKey Position, Direction Direction), List<Part>> holds = [];

    public bool Has(string name) => rules.ContainsKey((null, name));

    /// <param name="owner">Null for a limit of the ledger.</param>
    public void Set(Address? owner, Limit limit)
    {
        var goesOn = rules.TryGetValue((owner, limit.Name), out var former)
            && (former.Limit.Asset, former.Limit.Direction, former.Limit.Window, former.Limit.RollingSeconds)
            == (limit.Asset, limit.Direction, limit.Window, limit.RollingSeconds);
        rules[(owner, limit.Name)] = new(limit, goesOn ? former!.Lines : []);
    }

    public void Delete(Address? owner, string name) => rules.Remove((owner, name));

    /// <param name="added">The movements of a transfer or a hold, or the rises of an adjustment.</param>
    /// <param name="hold">For an adjustment: its hold, and what stays of that after its falls.</param>
    /// <param name="holdings">What each position holds with its incoming balance, before and after.</param>
    public bool Refuses(
        ImmutableArray<Movement> added,
        (string Id, ImmutableArray<Movement> Kept)? hold,
        Func<PositionKey, (Amount Before, Amount After)> holdings,
        DateTime date) =>
        Flows(added).Any(flow => RulesOf(flow.Position).Any(rule =>
        {
            var limit = rule.Limit;
            if (limit.MaxBalance is { } ceiling)
                return holdings(flow.Position) is var (before, after) && after > before && after > ceiling;
            if (limit.Direction != flow.Direction)
                return false;

            var kept = hold is { } adjusted ? Sum(adjusted.Kept, flow.Position, flow.Direction) : 0;
            var live = rule.Lines.Where(line => line.Position == flow.Position && line.End > date).ToList();
            var released = hold is null ? [] : Released(hold.Value.Id, flow.Position, flow.Direction, kept).ToList();
            var used = live.Aggregate(Amount.Zero, (sum, line) => sum + line.Amount
                - released.Where(part => part.Part.Lines.Contains(line)).Select(part => part.Amount).FirstOrDefault());
            return limit.MaxCount == 0
                || (limit.Window == Window.Transfer ? kept : used) + flow.Amount > limit.MaxAmount
                || (hold is null && live.Sum(line => line.Count) >= limit.MaxCount);
        }));

    public void Count(ImmutableArray<Movement> added, string? hold, bool isRise, DateTime date)
    {
        foreach (var (position, direction, amount) in Flows(added))
        {
            var part = new Part { Amount = amount };
            foreach (var (limit, lines) in RulesOf(position).Where(rule => rule.Limit.Direction == direction))
            {
                part.Lines.Add(new(position, EndOf(limit, date)) { Amount = amount, Count = isRise ? 0 : 1 });
                lines.Add(part.Lines[^1]);
            }

            if (hold is not null)
                holds[(hold, position, direction)] =
                    [.. holds.GetValueOrDefault((hold, position, direction), []), part];
        }
    }

    /// <param name="kept">What was captured, or is still held.</param>
    public void Release(string hold, ImmutableArray<Movement> kept, bool withCount)
    {
        foreach (var (_, position, direction) in holds.Keys.Where(key => key.Hold == hold))
        {
            foreach (var (part, amount) in Released(hold, position, direction, Sum(kept, position, direction)).ToList())
            {
                part.Amount -= amount;
                part.Lines.ForEach(line => (line.Amount, line.Count) = (part.Amount, withCount ? 0 : line.Count));
            }
        }
    }

    /// <summary>What each limit that keeps a count has counted for a position, by its name and whose it is.</summary>
    public IEnumerable<(string Name, bool IsOwn, Amount Amount, long Count)> Used(
        PositionKey position, DateTime date) =>
        from rule in rules
        where rule.Value.Limit.KeepsCount
        let live = rule.Value.Lines.Where(line => line.Position == position && line.End > date).ToList()
        let amount = live.Aggregate(Amount.Zero, (sum, line) => sum + line.Amount)
        where !amount.IsZero || live.Exists(line => line.Count > 0)
        select (rule.Key.Name, rule.Key.Owner is not null, amount, live.Sum(line => line.Count));

    private static IEnumerable<(PositionKey Position, Direction Direction, Amount Amount)> Flows(
        ImmutableArray<Movement> movements) =>
        from position in PositionKey.Of(movements)
        from direction in new[] { Direction.Out, Direction.In }
        where Sum(movements, position, direction) > 0
        select (position, direction, Sum(movements, position, direction));

    private static Amount Sum(ImmutableArray<Movement> movements, PositionKey position, Direction direction) =>
        movements
        .Where(leg => new PositionKey(direction == Direction.Out ? leg.Source : leg.Destination, leg.Asset) == position)
        .Aggregate(Amount.Zero, (sum, leg) => sum + leg.Amount);

    // The workload's rolling windows are multiples of 3 seconds, so their sixtieths are whole milliseconds.
    private static DateTime EndOf(Limit limit, DateTime date)
    {
        if (limit.RollingSeconds is not { } seconds)
            return DateTime.MaxValue;

        var sixtieth = TimeSpan.FromSeconds(seconds).Ticks / 60;
        return new DateTime(((date.Ticks / sixtieth) + 61) * sixtieth, DateTimeKind.Utc);
    }

    private IEnumerable<Rule> RulesOf(PositionKey position) =>
        from rule in rules
        where rule.Value.Limit.Asset == position.Asset
        where rule.Key.Owner == position.Address
            || rule.Value.Limit.Covers?.Accounts.Contains(position.Address.Text) is true
        select rule.Value;

    private IEnumerable<(Part Part, Amount Amount)> Released(
        string hold, PositionKey position, Direction direction, Amount kept)
    {
        foreach (var part in holds.GetValueOrDefault((hold, position, direction), []))
        {
            var stays = Amount.Min(kept, part.Amount);
            kept -= stays;
            yield return (part, part.Amount - stays);
        }
    }

    private sealed record Rule(Limit Limit, List<Line> Lines);

    private sealed class Part
    {
        public Amount Amount { get; set; }

        public List<Line> Lines { get; } = [];
    }

    private sealed class Line(PositionKey position, DateTime end)
    {
        public PositionKey Position => position;

        public DateTime End => end;

        public Amount Amount { get; set; }

        public long Count { get; set; }
    }
}
