using Microsoft.Extensions.Logging.Abstractions;

namespace SagaLedger.Tests.Engine.Writing;

public class OutageTests : LedgerTest
{
    [Fact]
    public async Task A_write_without_a_key_is_told_that_its_lost_commit_may_have_taken_effect()
    {
        await Ledger.OpenAsync("a");
        var store = new LostAtCommit((await Node.StoreAsync(Ledger)));
        var writer = new LedgerWriter(store, new(TimeProvider.System, NullLogger.Instance));
        (await Ledger.PayAsync("world", "a", 5)).Expect(201);

        var lost = await Assert.ThrowsAsync<StoreUnavailableException>(
            () => writer.WriteAsync(new RevertTransaction(1, Metadata.Empty)));

        Assert.Contains("may or may not have taken effect", lost.Message);
        Assert.Equal(0, await Ledger.BalanceAsync("a"));
    }

    /// <summary>Goes away for good just after its first commit, before it can say so.</summary>
    private sealed class LostAtCommit(ILedgerStore store) : ILedgerStore, ILockedLedger
    {
        private ILockedLedger? locked;

        public Ledger Ledger => store.Ledger;

        public StoredHead Stored => locked!.Stored;

        public IReadOnlyList<Account>? Proposed => null;

        public async Task<ILockedLedger> LockAsync(Facts facts, Reservation? proposal = null)
        {
            locked = locked is null ? await store.LockAsync(facts) : throw new StoreUnavailableException("Away.");
            return this;
        }

        public async Task<bool> FinalizeAsync(Finalization finalization)
        {
            await locked!.FinalizeAsync(finalization);
            throw new StoreUnavailableException("Away.");
        }

        public Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation) => locked!.ReserveAsync(reservation);

        public Task LoadAsync(Facts facts) => locked!.LoadAsync(facts);

        public Task ConfirmAsync(Head seen) => store.ConfirmAsync(seen);

        public Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
            IReadOnlyList<(int PositionId, DateTime At)> moments) => locked!.ReadEffectiveVolumesAsync(moments);

        public ValueTask DisposeAsync() => locked!.DisposeAsync();
    }
}
