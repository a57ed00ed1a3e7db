using System.Runtime.InteropServices;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// Recently used accounts, positions, counts of limits and open holds of all ledgers, within a memory budget. It keeps
/// two generations and drops the older when the younger is full, which costs nothing per use.
/// </summary>
public sealed class AccountCache(long budgetBytes)
{
    private readonly Lock gate = new();
    private Generation young = new();
    private Generation old = new();
    private long lastEpoch;

    internal long NewEpoch() => Interlocked.Increment(ref lastEpoch);

    internal void Supply(long epoch, Facts facts)
    {
        lock (gate)
        {
            facts.Accounts.SupplyFrom(address => young.Accounts.GetValueOrDefault((epoch, address))
                ?? (old.Accounts.TryGetValue((epoch, address), out var state) ? Keep(epoch, state) : null));
            facts.Positions.SupplyFrom(key => young.Positions.GetValueOrDefault((epoch, key))
                ?? (old.Positions.TryGetValue((epoch, key), out var position) ? Keep(epoch, position) : null));
            facts.Usage.SupplyFrom(
                key => young.Usage.GetValueOrDefault((epoch, key)) ?? old.Usage.GetValueOrDefault((epoch, key)));
            facts.Holds.SupplyFrom(
                id => young.Holds.GetValueOrDefault((epoch, id)) ?? old.Holds.GetValueOrDefault((epoch, id)));
        }
    }

    /// <summary>Keeps what one layer of facts holds.</summary>
    internal void Keep(long epoch, Facts facts)
    {
        lock (gate)
        {
            foreach (var state in facts.Accounts.Known.Values.OfType<AccountState>())
                Keep(epoch, state);
            foreach (var position in facts.Positions.Known.Values.OfType<Position>())
                Keep(epoch, position);
            foreach (var (key, usage) in facts.Usage.Known)
                Keep(epoch, key, usage ?? Usage.Empty);
            foreach (var hold in facts.Holds.Known.Values.OfType<Hold>())
                Keep(epoch, hold);
        }
    }

    private static long SizeOf(AccountState? state) => state is { Account: var account }
        ? 400 + (2 * (account.Address.Text.Length + account.StoredBytes))
        : 0;

    private static long SizeOf(Position? position) =>
        position is null ? 0 : 350 + (2 * position.Address.Text.Length) + (24 * position.Active.Length);

    private static long SizeOf(Hold? hold) => hold is { Placement.Terms: var terms }
        ? 800 + (4 * terms.Metadata.StoredBytes) + (200L * hold.Charges.Length)
            + terms.Movements.Sum(leg => 300L + (4 * (leg.Source.Text.Length + leg.Destination.Text.Length)))
        : 0;

    // Most holds are captured soon after they are placed. One with more to it than movements is read from the store.
    private static bool IsWorthKeeping(Hold hold) => hold is
    {
        Settlement: null,
        Steps.IsEmpty: true,
        Placement.Terms: { Conditions: null, Snapshots: null, AccountMetadata: null },
    };

    private void Keep(long epoch, Hold hold)
    {
        old.Holds.Remove((epoch, hold.Id));
        young.Holds.Remove((epoch, hold.Id), out var earlier);
        young.Bytes -= SizeOf(earlier);
        if (!IsWorthKeeping(hold))
            return;

        young.Holds[(epoch, hold.Id)] = hold;
        young.Bytes += SizeOf(hold);
        AgeIfFull();
    }

    private AccountState Keep(long epoch, AccountState state)
    {
        ref var slot = ref CollectionsMarshal.GetValueRefOrAddDefault(
            young.Accounts, (epoch, state.Account.Address), out _);
        young.Bytes += SizeOf(state) - SizeOf(slot);
        slot = state;
        AgeIfFull();
        return state;
    }

    private Position Keep(long epoch, Position position)
    {
        ref var slot = ref CollectionsMarshal.GetValueRefOrAddDefault(young.Positions, (epoch, position.Key), out _);
        young.Bytes += SizeOf(position) - SizeOf(slot);
        slot = position;
        AgeIfFull();
        return position;
    }

    private void Keep(long epoch, PositionKey key, Usage usage)
    {
        ref var slot = ref CollectionsMarshal.GetValueRefOrAddDefault(young.Usage, (epoch, key), out _);
        young.Bytes += slot is null ? 200 + (2 * key.Address.Text.Length) + usage.Bytes : usage.Bytes - slot.Bytes;
        slot = usage;
        AgeIfFull();
    }

    private void AgeIfFull()
    {
        if (young.Bytes > budgetBytes / 2)
            (old, young) = (young, new());
    }

    private sealed class Generation
    {
        public Dictionary<(long Epoch, Address Address), AccountState> Accounts { get; } = [];

        public Dictionary<(long Epoch, PositionKey Key), Position> Positions { get; } = [];

        public Dictionary<(long Epoch, string Id), Hold> Holds { get; } = [];

        public Dictionary<(long Epoch, PositionKey Key), Usage> Usage { get; } = [];

        public long Bytes { get; set; }
    }
}
