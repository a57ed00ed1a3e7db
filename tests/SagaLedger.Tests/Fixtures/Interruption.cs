using Microsoft.Extensions.Logging.Abstractions;

namespace SagaLedger.Tests.Fixtures;

/// <summary>Leaves a turn as a writer does that dies between reserving and finalizing.</summary>
public static class Interruption
{
    /// <returns>What the sender is told.</returns>
    public static async Task<Exception> InterruptAsync(
        this ILedgerStore store, Write[] writes, SubmissionMode mode = SubmissionMode.Independent)
    {
        var writer = new LedgerWriter(
            new DyingStore(store), new WriterServices(TimeProvider.System, NullLogger.Instance));
        return await Assert.ThrowsAsync<StoreUnavailableException>(() => writer.SubmitAsync(writes, mode));
    }

    /// <summary>
    /// Appends a version through the store alone, past the writer, and leaves the turn in flight as it is.
    /// </summary>
    public static async Task AppendVersionAsync(this ILedgerStore store, string address, Func<Account, Account> change)
    {
        var facts = new Facts();
        facts.Accounts.Want(new Address(address));
        StoredHead stored;
        var finalToken = Guid.NewGuid();
        await using (var ledger = await store.LockAsync(facts))
        {
            stored = ledger.Stored;
            var draft = new LedgerDraft(store.Ledger.Features, stored.Head, facts, stored.Head.LastDate);
            var account = draft.FindAccount(new(address))!;
            draft.Append(new AccountChanged(change(account) with { Version = account.Version + 1 }));
            Assert.True(await ledger.FinalizeAsync(
                new(stored.Token, finalToken, stored.Head, draft.Head, draft.Changes)));
        }

        if (stored.InFlight is null)
            return;

        await using var again = await store.LockAsync(new Facts());
        Assert.NotNull(
            await again.ReserveAsync(
                new(finalToken, Guid.NewGuid(), stored.InFlight.Date, stored.InFlight.ToJson(), [])));
    }

    private sealed class DyingStore(ILedgerStore store) : ILedgerStore
    {
        private bool isDead;

        public Ledger Ledger => store.Ledger;

        public async Task<ILockedLedger> LockAsync(Facts facts, Reservation? proposal = null) =>
            isDead ? throw Death() : new DyingLedger(this, await store.LockAsync(facts, proposal));

        public Task ConfirmAsync(Head seen) => store.ConfirmAsync(seen);

        private StoreUnavailableException Death()
        {
            isDead = true;
            return new("The writer has died.") { IsTimeout = true };
        }

        private sealed class DyingLedger(DyingStore owner, ILockedLedger ledger) : ILockedLedger
        {
            public StoredHead Stored => ledger.Stored;

            public Task LoadAsync(Facts facts) => ledger.LoadAsync(facts);

            public IReadOnlyList<Account>? Proposed => ledger.Proposed;

            public Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
                IReadOnlyList<(int PositionId, DateTime At)> moments) =>
                ledger.ReadEffectiveVolumesAsync(moments);

            public Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation) =>
                ledger.ReserveAsync(reservation);

            public Task<bool> FinalizeAsync(Finalization finalization) => throw owner.Death();

            public ValueTask DisposeAsync() => ledger.DisposeAsync();
        }
    }
}
