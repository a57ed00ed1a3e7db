using SagaLedger.Tests.Core;
using SagaLedger.Tests.Simulation;

namespace SagaLedger.Tests.Engine.Store;

public sealed class PostgresStoreConformance : StoreConformance
{
    protected override async Task<ILedgerStore> CreateAsync() =>
        await NewStoreAsync(await Node.UndisturbedAsync());

    private static async Task<ILedgerStore> NewStoreAsync(Node node) =>
        await node.StoreAsync(await node.Api.NewLedgerAsync());
}

public sealed class MemoryStoreConformance : StoreConformance
{
    protected override Task<ILedgerStore> CreateAsync() =>
        Task.FromResult<ILedgerStore>(new MemoryGate((_, _) => Task.CompletedTask).StoreOf(new()));
}

/// <summary>What the engine relies on in a store. The simulation's store must behave as PostgreSQL's does.</summary>
public abstract class StoreConformance : IAsyncLifetime
{
    private static readonly PositionKey Ada = new(new("ada"), new(Usd));

    private ILedgerStore store = null!;
    private Guid token;

    public async ValueTask InitializeAsync()
    {
        store = await CreateAsync();
        var paper = new PaperLedger().Open("ada", holding: 100);
        paper.Apply(new DefineBook(new("eu", [new("EUR/2")], [])));
        paper.Apply(new SubmitTransfer(Payment("world", "ada", 5).Terms with { Reference = "held" }, new()), "hold");
        paper.Apply(new SubmitTransfer(Payment("world", "ada", 7).Terms with { Reference = "paid" }), "transfer");
        paper.Draft.Append(new CommandRefused(new("x", "m", IsCapture: true), new("CODE", "Why.")));

        await using var ledger = await store.LockAsync(new Facts());
        token = Guid.NewGuid();
        Assert.True(await ledger.FinalizeAsync(
            new(ledger.Stored.Token, token, Head.Empty, paper.Draft.Head, paper.Draft.Changes)));
    }

    public ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        return default;
    }

    [Fact]
    public async Task What_was_finalized_is_loaded_and_the_rest_is_absent()
    {
        var facts = new Facts();
        facts.Accounts.Want([new Address("ada"), new("nobody")]);
        facts.Positions.Want([Ada, Ada with { Asset = new("EUR/2") }]);
        facts.StoredAssets.Want(Ada.Address);
        facts.Books.Want(["eu", "us"]);
        facts.Holds.Want(["hold", "transfer"]);
        facts.Keys.Want(["transfer", "transfe", "transfers"]);
        facts.References.Want(["held", "paid", "pai"]);
        facts.Transactions.Want([2, 3]);
        facts.RefusedCommands.Want([new CommandId("x", "m", true), new("x", "m", false)]);

        await using var ledger = await store.LockAsync(facts);

        Assert.Equal((token, 6L, null), (ledger.Stored.Token, ledger.Stored.Head.LastLogId, ledger.Stored.InFlight));
        Assert.Equal<Posting>([new(2, 100), new(6, 7)], facts.Positions[Ada]!.Active);
        Assert.Equal([Ada.Asset], facts.StoredAssets[Ada.Address]!);
        Assert.Null(facts.Positions[Ada with { Asset = new("EUR/2") }]);
        Assert.Equal(
            ("EUR/2", 5, 5L),
            (facts.Books["eu"]!.Assets[0].Text, facts.Holds["hold"]!.Postings[0].Value, facts.Keys["transfer"]!.Id));
        Assert.Equal(
            (true, true, false), (facts.References["held"], facts.References["paid"], facts.References["pai"]));
        Assert.Equal(
            ("paid", "CODE"), (facts.Transactions[2]!.Reference, facts.RefusedCommands[new("x", "m", true)]!.Code));
        Assert.All<object?>(
            [
                facts.Accounts[new("nobody")], facts.Books["us"], facts.Holds["transfer"], facts.Keys["transfe"],
                facts.Keys["transfers"], facts.Transactions[3], facts.RefusedCommands[new("x", "m", false)],
            ],
            Assert.Null);
    }

    [Fact]
    public async Task The_lock_has_one_holder_at_a_time()
    {
        var first = await store.LockAsync(new Facts());
        var second = store.LockAsync(new Facts());
        var reservation = Reserving();
        Assert.NotNull(await first.ReserveAsync(reservation));

        await first.DisposeAsync();

        await using var granted = await second;
        Assert.Equal(reservation.NewToken, granted.Stored.Token);
        Assert.NotNull(granted.Stored.InFlight);
    }

    [Fact]
    public async Task A_reservation_needs_the_token()
    {
        var first = Reserving();

        Assert.False(await ReserveAsync(Reserving() with { ExpectedToken = Guid.NewGuid() }));
        Assert.True(await ReserveAsync(first));
        Assert.False(await ReserveAsync(first));
    }

    [Fact]
    public async Task A_proposal_is_reserved_with_the_lock_only_if_the_token_matches()
    {
        var (stale, current) = (Reserving() with { ExpectedToken = Guid.NewGuid() }, Reserving());
        await using (var refused = await store.LockAsync(new Facts(), stale))
            Assert.Null(refused.Proposed);

        await using (var reserved = await store.LockAsync(new Facts(), current))
            Assert.Equal((token, 0), (reserved.Stored.Token, reserved.Proposed?.Count));

        await using var next = await store.LockAsync(new Facts());
        Assert.Equal(current.NewToken, next.Stored.Token);
    }

    [Fact]
    public async Task Reserving_reports_versions_newer_than_the_ones_relied_on()
    {
        var seen = new PaperLedger().Open("ada").Account("ada");
        await store.AppendVersionAsync("ada", ada => ada with { Flags = AccountFlags.Frozen });
        await using var ledger = await store.LockAsync(new Facts());

        var newer = await ledger.ReserveAsync(
            Reserving() with { ExpectedToken = ledger.Stored.Token, ReliedOn = [seen] });

        Assert.Equal([seen with { Version = 2, Flags = AccountFlags.Frozen }], newer);
    }

    [Fact]
    public async Task Finalizing_needs_the_token_and_the_postings_that_were_read()
    {
        Assert.False(await PayAdaAsync(Guid.NewGuid()));
        Assert.False(await PayAdaAsync(token, seenPostings: [new(2, 100)]));
        Assert.True(await PayAdaAsync(token));
    }

    [Fact]
    public async Task A_key_cannot_be_claimed_twice() =>
        await Assert.ThrowsAnyAsync<Exception>(() => PayAdaAsync(token, "transfer"));

    [Fact]
    public async Task Effective_volumes_sum_the_entries_up_to_a_time()
    {
        await using var ledger = await store.LockAsync(new Facts());
        var noon = PaperLedger.Noon;

        var volumes = await ledger.ReadEffectiveVolumesAsync(
            [(2, noon), (2, noon.AddMicroseconds(1)), (2, noon.AddDays(1)), (9, noon)]);

        Assert.Equal([new(0, 0), new(100, 0), new(107, 0), new(0, 0)], volumes);
    }

    protected abstract Task<ILedgerStore> CreateAsync();

    private Reservation Reserving() => new(
        token, Guid.NewGuid(), PaperLedger.Noon, new WriteAheadRecord(Guid.NewGuid(), PaperLedger.Noon, [])
            .ToJson(), []);

    private async Task<bool> ReserveAsync(Reservation reservation)
    {
        await using var ledger = await store.LockAsync(new Facts());
        var isReserved = await ledger.ReserveAsync(reservation) is not null;
        token = isReserved ? reservation.NewToken : token;
        return isReserved;
    }

    private async Task<bool> PayAdaAsync(
        Guid expected, string? key = null, ImmutableArray<Posting>? seenPostings = null)
    {
        var (payment, facts, next) = (Payment("world", "ada", 1), new Facts(), Guid.NewGuid());
        payment.Want(facts);
        await using var ledger = await store.LockAsync(facts);
        facts.Positions[Ada] = facts.Positions[Ada]! with { Active = seenPostings ?? facts.Positions[Ada]!.Active };
        var draft = new LedgerDraft(LedgerFeatures.Default, ledger.Stored.Head, facts, PaperLedger.Noon);
        draft.Append(TransferRules.Submit(payment, payment.Terms, draft).Event!, new(key));

        var isWritten = await ledger.FinalizeAsync(
            new(expected, next, ledger.Stored.Head, draft.Head, draft.Changes));
        token = isWritten ? next : token;
        return isWritten;
    }
}
