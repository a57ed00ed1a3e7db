using System.Runtime.InteropServices;

namespace SagaLedger.Core.Postings;

/// <summary>
/// Turns movements into postings. It refuses nothing: a shortfall becomes a negative posting, which validation
/// then judges. Ids follow the order of the movements, so a replay of the log reproduces them.
/// </summary>
public static class Resolver
{
    public static Resolution Transfer(ImmutableArray<Movement> movements, LedgerDraft ledger) =>
        Settle([], movements, kept: [], ledger);

    /// <summary>Sets each source's gross debit aside. The hold's own credits fund nothing.</summary>
    public static Resolution Hold(ImmutableArray<Movement> movements, LedgerDraft ledger) =>
        Settle([], [], kept: movements, ledger);

    /// <summary>Consumes held postings, applies the captured movements, and returns the rest as a credit.</summary>
    /// <param name="kept">The movements that stay held, whose sources are set aside anew.</param>
    public static Resolution Settle(
        ImmutableArray<HeldPosting> held,
        ImmutableArray<Movement> movements,
        ImmutableArray<Movement> kept,
        LedgerDraft ledger)
    {
        var flows = new Flows(movements.Length);
        foreach (var movement in movements)
        {
            flows.Of(movement.Source, movement.Asset).Add(Sides.Source, new(0, movement.Amount));
            flows.Of(movement.Destination, movement.Asset).Add(Sides.Destination, new(movement.Amount, 0));
        }

        foreach (var posting in held)
            flows.Of(posting.Address, posting.Asset).Released = new Posting(posting.Id, posting.Value);

        foreach (var movement in kept)
            flows.Of(movement.Source, movement.Asset).ToReserve += movement.Amount;

        return flows.Resolve(ledger);
    }

    private sealed class Flow(PositionKey key)
    {
        public PositionKey Key { get; } = key;

        public Volumes Moved { get; private set; }

        public Sides Sides { get; private set; }

        public Amount ToReserve { get; set; }

        public Posting? Released { get; set; }

        public Amount Net => Moved.Balance - ToReserve + (Released?.Value ?? Amount.Zero);

        public void Add(Sides side, Volumes moved) => (Sides, Moved) = (Sides | side, Moved + moved);
    }

    private sealed class Flows(int movements)
    {
        private readonly Dictionary<PositionKey, Flow> byKey = new(2 * movements);
        private readonly List<Flow> inOrder = new(2 * movements);

        public Flow Of(Address address, Asset asset)
        {
            var key = new PositionKey(address, asset);
            ref var flow = ref CollectionsMarshal.GetValueRefOrAddDefault(byKey, key, out _);
            if (flow is null)
                inOrder.Add(flow = new Flow(key));

            return flow;
        }

        public Resolution Resolve(LedgerDraft ledger)
        {
            var (postingId, positionId) = (ledger.Head.LastPostingId, ledger.Head.LastPositionId);
            var changes = ImmutableArray.CreateBuilder<PositionChange>(inOrder.Count);
            foreach (var flow in inOrder)
            {
                var (address, asset) = flow.Key;
                var before = ledger.FindPosition(flow.Key) ?? new(checked(++positionId), address, asset, []);
                changes.Add(Change(before, flow, ref postingId));
            }

            return new(changes.MoveToImmutable(), postingId, positionId);
        }

        private static PositionChange Change(Position before, Flow flow, ref long postingId)
        {
            var (consumed, active, remainder) = PostingSelection.For(before.Active, flow.Net);
            ImmutableArray<Posting> created = [];
            if (!remainder.IsZero)
            {
                created = [new Posting(++postingId, remainder)];
                active = active.AddRange(created);
            }

            Posting? reserved = flow.ToReserve.IsZero ? null : new(++postingId, flow.ToReserve);
            return new(
                before,
                active,
                flow.Released is { } released ? consumed.Add(released) : consumed,
                reserved is { } held ? created.Add(held) : created,
                flow.Moved,
                flow.Sides,
                reserved,
                flow.Released);
        }
    }
}
