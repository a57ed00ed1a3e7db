using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.Limiting;

/// <summary>
/// One write as limits see it: what it sends and receives, beside what was counted before. <see cref="LimitRules"/>
/// judges it, and the projection counts it, so the two cannot disagree about which limits apply.
/// </summary>
public sealed class Tally
{
    private readonly Dictionary<Address, Account> accounts = [];
    private readonly Dictionary<PositionKey, Usage> usage = [];
    private readonly HashSet<PositionKey> changed = [];
    private readonly List<(GrossFlow Flow, Limit Limit)> counted = [];
    private readonly List<Charge> charges = [];
    private readonly Facts facts;

    private Tally(Facts facts, DateTime date) => (this.facts, Date, LedgerLimits) = (facts, date, facts.LimitsOfLedger);

    internal DateTime Date { get; }

    internal LimitList LedgerLimits { get; }

    internal List<GrossFlow> Flows { get; } = [];

    /// <summary>A rise adds to the amount of a transfer that has been counted already.</summary>
    internal bool IsRise { get; private init; }

    /// <summary>The counters that the write adds to, and those that its hold has added to before.</summary>
    internal int Size => counted.Count + charges.Count;

    /// <summary>For a new transfer or hold.</summary>
    /// <param name="chart">With the metadata, it says what an account that does not exist yet is created with.</param>
    internal static Tally OfTransfer(
        ImmutableArray<Movement> movements,
        Facts facts,
        DateTime date,
        Chart? chart,
        ImmutableSortedDictionary<Address, Metadata>? accountMetadata)
    {
        var tally = new Tally(facts, date);
        tally.See(
            GrossFlow.Of(movements, earlier: []),
            address => AccountProjection.Create(id: 0, address, chart, accountMetadata?.GetValueOrDefault(address)));
        return tally;
    }

    /// <summary>For an adjustment, which first gives back its falls and then counts its rises.</summary>
    internal static Tally OfAdjustment(Hold hold, ImmutableArray<Amount> totals, Facts facts, DateTime date)
    {
        var tally = new Tally(facts, date) { IsRise = true };
        var kept = hold.MovementsAt([.. hold.Totals().Zip(totals, Amount.Min)]);
        tally.GiveBack(hold, kept, withCount: false);
        tally.See(
            GrossFlow.Of(hold.MovementsAt(totals.Minus(hold.Totals())), kept),
            address => Account.Implicit(id: 0, address));
        return tally;
    }

    /// <summary>For a hold that has ended, which gives back whatever was not captured.</summary>
    internal static Tally OfEnd(Hold hold, Facts facts, DateTime date)
    {
        var tally = new Tally(facts, date);
        tally.GiveBack(hold, hold.MovementsAt(hold.CapturedAmounts()), withCount: !hold.Captures.Any());
        return tally;
    }

    /// <summary>As it stood before the write, or as the write creates it.</summary>
    internal Account AccountAt(Address address) => accounts[address];

    internal Usage UsageOf(PositionKey position) => usage.GetValueOrDefault(position, Usage.Empty);

    /// <summary>The windows of time zones that the write opens, for its log entry; null if it opens none.</summary>
    internal ImmutableArray<WindowEnd>? WindowsToOpen()
    {
        ImmutableArray<WindowEnd> windows =
        [
            .. from each in counted
               where each.Limit.TimeZone is not null && OpenSliceOf(each.Flow, each.Limit) is null
               group each by (Zone: each.Limit.TimeZone!, Window: each.Limit.Window!.Value) into same
               select new WindowEnd(
                   same.Key.Zone, same.Key.Window, LimitCalendar.Around(Date, same.Key.Window, same.Key.Zone).End),
        ];
        return windows.IsEmpty ? null : windows;
    }

    /// <summary>Counts the write, and stores the usage that has changed.</summary>
    /// <param name="opened">The windows that the write's log entry opens.</param>
    /// <returns>What a hold may yet give back.</returns>
    internal List<Charge> CountInto(LedgerDraft ledger, ImmutableArray<WindowEnd>? opened)
    {
        foreach (var (flow, limit) in counted)
        {
            var (position, slice) = (flow.Position, new Slice(EndOf(flow, limit, opened), flow.Amount, IsRise ? 0 : 1));
            usage[position] = usage[position].Add(limit.CounterId, slice, Date);
            changed.Add(position);
            charges.Add(new(position.Address, position.Asset, flow.Direction, limit.CounterId, slice, flow.Earlier));
        }

        foreach (var position in changed)
            ledger.Facts.Usage[position] = ledger.Changes.Usage[position] = WithoutDeletedLimits(position);
        ledger.Changes.CounterUpdates += Size;
        return charges;
    }

    private void See(IEnumerable<GrossFlow> flows, Func<Address, Account> create)
    {
        foreach (var flow in flows)
        {
            var (address, asset) = flow.Position;
            var account = accounts[address] = facts.Accounts[address]?.Account ?? create(address);
            Flows.Add(flow);
            foreach (var limit in LedgerLimits.ApplyingTo(account))
            {
                if (limit.KeepsCount && limit.Asset == asset && limit.Direction == flow.Direction)
                {
                    Load(flow.Position);
                    counted.Add((flow, limit));
                }
            }
        }
    }

    /// <param name="kept">What stays counted of the hold's movements.</param>
    private void GiveBack(Hold hold, ImmutableArray<Movement> kept, bool withCount)
    {
        var sums = GrossFlow.Sums(kept);
        foreach (var charge in hold.Charges.Where(charge => charge.Slice.End > Date))
        {
            var (position, slice) = (charge.Position, charge.Slice);
            var above = sums.GetValueOrDefault((position, charge.Direction)) - charge.Earlier;
            var stays = slice with { Amount = Amount.Min(Amount.Max(above, 0), slice.Amount) };
            var returned = new Slice(slice.End, slice.Amount - stays.Amount, withCount ? slice.Count : 0);
            if (!returned.IsEmpty)
            {
                usage[position] = Load(position).Subtract(charge.Counter, returned);
                changed.Add(position);
            }

            if (!stays.IsEmpty)
                charges.Add(charge with { Slice = stays });
        }
    }

    private Usage Load(PositionKey position) =>
        usage.TryGetValue(position, out var known) ? known : usage[position] = facts.Usage[position] ?? Usage.Empty;

    private Slice? OpenSliceOf(GrossFlow flow, Limit limit) =>
        usage[flow.Position].SlicesOf(limit.CounterId, Date) is [.., var open] ? open : null;

    // Only a log that was edited lacks a window that it opens. UTC then stands in, as it does on every machine.
    private DateTime EndOf(GrossFlow flow, Limit limit, ImmutableArray<WindowEnd>? opened) => limit switch
    {
        { RollingSeconds: { } seconds } => LimitCalendar.RollingEnd(Date, seconds),
        { FollowsCalendar: true, Window: { } window } => OpenSliceOf(flow, limit)?.End
            ?? opened?.FirstOrDefault(end => end.TimeZone == limit.TimeZone && end.Window == window)?.End
            ?? LimitCalendar.Around(Date, window, zoneName: null).End,
        _ => Timestamps.Latest,
    };

    // The count of a ledger's limit stays while the limit does, since the account may come under it again.
    private Usage WithoutDeletedLimits(PositionKey position)
    {
        var own = facts.Accounts[position.Address]?.Account.Limits;
        return new(usage[position].Counters.RemoveAll(
            counter => (counter.Id.IsOwn ? own : LedgerLimits)?.Find(counter.Id.Name)?.Since != counter.Id.Since));
    }
}
