using System.Text;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// One ledger's store on PostgreSQL. A turn that was resolved on the cache takes two round trips: lock and reserve,
/// then finalize. Any other first takes one more, to lock and load.
/// </summary>
internal sealed class PostgresStore(LedgerScope scope, ConvoyGate gate) : ILedgerStore
{
    public Ledger Ledger => scope.Ledger;

    public Task<ILockedLedger> LockAsync(Facts facts, Reservation? proposal = null) =>
        gate.LockAsync(scope, facts, proposal);

    public Task ConfirmAsync() => scope.Server.Durability.ConfirmAsync(scope).AsTask();
}

/// <summary>One ledger's place in a convoy.</summary>
internal sealed class LockedLedger(LedgerScope scope, Convoy convoy, StoredHead stored) : ILockedLedger
{
    private bool hasLeft;

    public StoredHead Stored => stored;

    public IReadOnlyList<Account>? Proposed { get; init; }

    public async Task LoadAsync(Facts facts)
    {
        var batch = new Batch();
        new FactLoader(scope).Load(batch, facts);
        await convoy.CallAsync(new ReadCall(scope, batch));
        facts.MarkRestAbsent();
    }

    public async Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
        IReadOnlyList<(int PositionId, DateTime At)> moments)
    {
        List<Volumes> volumes = new(moments.Count);
        var batch = new Batch();
        batch.Add(new FactLoader(scope).EffectiveVolumes(moments), row => volumes.Add(row.Volumes()));
        await convoy.CallAsync(new ReadCall(scope, batch));
        return volumes;
    }

    public async Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation)
    {
        var call = new ReserveCall(scope, reservation);
        await convoy.CallAsync(call);
        return call.NewerVersions;
    }

    public async Task<bool> FinalizeAsync(Finalization finalization)
    {
        // Such a database takes any bytes, but cannot search them as JSON.
        if (scope.Server.Encoding == "SQL_ASCII" && !finalization.Changes.Logs.TrueForAll(HasAsciiMetadata))
            throw scope.Server.Untranslatable();

        hasLeft = true;
        var call = new FinalizeCall(scope, finalization);
        await convoy.CallAsync(call);
        if (call.IsWritten)
            scope.Server.Durability.NoteCommit(scope, finalization.After);

        return call.IsWritten;
    }

    public async ValueTask DisposeAsync()
    {
        if (!Interlocked.Exchange(ref hasLeft, true))
            await convoy.CallAsync(new LeaveCall(scope));
    }

    private static bool HasAsciiMetadata(LogEntry entry)
    {
        IEnumerable<Metadata> maps = entry.Event switch
        {
            NewTransaction created => [created.Transaction.Metadata, .. created.AccountMetadata?.Values ?? []],
            TransactionReverted reverted => [reverted.Transaction.Metadata],
            HoldPlaced { Terms: var terms } => [terms.Metadata, .. terms.AccountMetadata?.Values ?? []],
            AccountChanged { Account: var account } => [account.Metadata, account.BinaryMetadata],
            MetadataSet set => [set.Metadata],
            _ => [],
        };
        return maps.SelectMany(map => map.Keys.Concat(map.Values)).All(text => Ascii.IsValid(text));
    }
}
