using System.Numerics;
using SagaLedger.Client;
using static SagaLedger.Tests.Fixtures.LedgerShorthand;
using State = SagaLedger.Client.TransferState;

namespace SagaLedger.Tests.ClientPackage;

public sealed class LedgerOverHttpTests() : LedgerSuite(LedgerHome.Server);

public sealed class LedgerInProcessTests() : LedgerSuite(LedgerHome.Application);

/// <summary>What both implementations of <see cref="ILedger"/> must do.</summary>
public abstract class LedgerSuite(LedgerHome home) : LedgerSuiteBase(home)
{
    [Fact]
    public async Task A_transfer_that_is_sent_twice_moves_money_once()
    {
        var first = await Ledger.TransferAsync(Pay("ada", "shop", 30, "rent"));
        var again = await Ledger.TransferAsync(Pay("ada", "shop", 30, "rent"));
        var other = await Ledger.TransferAsync(Pay("ada", "shop", 31, "rent"));

        Assert.Equal((false, true), (first.IsReplay, again.IsReplay));
        Assert.Equal(first.OrThrow().TransactionId, again.OrThrow().TransactionId);
        Assert.Equal(RefusalKind.IdReused, other.Refusal?.Kind);
        Assert.Equal((70, 70), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_rejected_transfer_comes_with_its_refusal_and_can_be_read()
    {
        var refused = await Ledger.TransferAsync(Pay("ada", "shop", 101, "dear"));

        Assert.Equal((RefusalKind.InsufficientFund, State.Rejected), (refused.Refusal?.Kind, refused.Value?.State));
        Assert.Equal("INSUFFICIENT_FUND", (await Ledger.GetTransferAsync("dear")).OrThrow().ErrorCode);
        Assert.Equal("dear", (await Ledger.ListTransfersAsync(State.Rejected).SingleAsync()).Id);
    }

    [Fact]
    public async Task A_hold_is_captured_in_part_and_the_rest_is_released()
    {
        (await Ledger.TransferAsync(Hold("order/17 é?", "ada", "shop", 50))).OrThrow();
        Assert.Equal((100, 50), await Ledger.BalancesAsync("ada"));

        Assert.Equal(RefusalKind.CaptureExceedsHold, (await Ledger.CaptureAsync("order/17 é?", [51])).Refusal?.Kind);
        Assert.Equal([20], (await Ledger.CaptureAsync("order/17 é?", [20])).OrThrow().CapturedAmounts!);
        Assert.Equal(RefusalKind.HoldSettled, (await Ledger.VoidAsync("order/17 é?")).Refusal?.Kind);
        Assert.Equal((80, 80), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_hold_that_is_sent_again_succeeds_only_while_it_holds_or_has_paid()
    {
        var (voided, paid) = (Hold("voided", "ada", "shop", 10), Hold("paid", "ada", "shop", 10));
        await Ledger.TransferAsync(voided);
        await Ledger.TransferAsync(paid);
        Assert.True((await Ledger.TransferAsync(voided)).Succeeded);

        await Ledger.VoidAsync("voided");
        await Ledger.CaptureAsync("paid");

        Assert.Equal(RefusalKind.HoldSettled, (await Ledger.TransferAsync(voided)).Refusal?.Kind);
        Assert.Equal(State.Committed, (await Ledger.TransferAsync(paid)).OrThrow().State);
    }

    [Fact]
    public async Task A_hold_that_is_sent_again_after_it_expired_is_refused()
    {
        var hold = Hold("order", "ada", "shop", 30, seconds: 1);
        var deadline = (await Ledger.TransferAsync(hold)).OrThrow().ExpiresAt;
        await Eventually(() => Task.FromResult(DateTimeOffset.UtcNow > deadline));

        var again = await Ledger.TransferAsync(hold);

        Assert.Equal((RefusalKind.HoldSettled, true), (again.Refusal?.Kind, again.IsReplay));
        Assert.False((await Ledger.CaptureAsync("order")).Succeeded);
        Assert.Equal((0, 0), await Ledger.BalancesAsync("shop"));
    }

    [Fact]
    public async Task Each_change_to_an_account_is_a_version()
    {
        Dictionary<string, MetadataValue?> tier = new() { ["tier"] = "gold" };
        var update = new AccountUpdate { Policy = Client.Policy.CappedOverdraft(-50), Metadata = tier };

        Assert.Equal(-50, (await Ledger.UpdateAccountAsync("shop", update, ifVersion: 1)).OrThrow().Policy.Floor);
        Assert.Equal(RefusalKind.AccountVersionMismatch, (await Ledger.FreezeAsync("shop", 1)).Refusal?.Kind);
        Assert.Equal(["FROZEN"], (await Ledger.FreezeAsync("shop")).OrThrow().Flags);
        Assert.Empty((await Ledger.UnfreezeAsync("shop")).OrThrow().Flags);
        Assert.Equal(["CLOSED"], (await Ledger.CloseAsync("shop")).OrThrow().Flags);
        Assert.Equal(RefusalKind.AccountNotEmpty, (await Ledger.CloseAsync("ada")).Refusal?.Kind);
        Assert.Equal(RefusalKind.AccountExists, (await Ledger.OpenAccountAsync(new("ada"))).Refusal?.Kind);
        Assert.Equal("gold", (await Ledger.GetAccountAsync("shop")).OrThrow().Metadata["tier"]);
        Assert.Equal([1, 2, 3, 4, 5], await Ledger.ListHistoryAsync("shop").Select(a => a.Version).ToListAsync());
    }

    [Fact]
    public async Task A_book_limits_the_transfers_that_name_it()
    {
        (await Ledger.DefineBookAsync("euros", new(Assets: ["EUR/2"]))).OrThrow();

        var refused = await Ledger.TransferAsync(Pay("ada", "shop", 1) with { Book = "euros" });

        Assert.Equal(RefusalKind.BookViolation, refused.Refusal?.Kind);
        Assert.Equal(["EUR/2"], (await Ledger.GetBookAsync("euros")).OrThrow().Assets!);
        Assert.Contains("euros", await Ledger.ListBooksAsync().Select(book => book.Name).ToListAsync());
    }

    [Fact]
    public async Task A_revert_moves_a_transaction_back_once()
    {
        var id = (await Ledger.TransferAsync(Pay("ada", "shop", 30))).OrThrow().TransactionId!.Value;
        var keyed = Ledger.With(new() { IdempotencyKey = "undo" });
        var options = new RevertOptions { Metadata = new Dictionary<string, string> { ["why"] = "mistake" } };

        var reversal = (await keyed.RevertAsync(id, options)).OrThrow();

        Assert.Equal([new("shop", "ada", Usd, 30)], reversal.Movements);
        Assert.Equal("mistake", reversal.Metadata["why"]);
        Assert.True(await keyed.RevertAsync(id, options) is { Succeeded: true, IsReplay: true });
        Assert.Equal(RefusalKind.AlreadyRevert, (await Ledger.RevertAsync(id)).Refusal?.Kind);
        Assert.NotNull((await Ledger.GetTransactionAsync(id)).OrThrow().RevertedAt);
        Assert.Equal((100, 100), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_revert_that_cannot_be_paid_says_why()
    {
        var id = (await Ledger.TransferAsync(Pay("ada", "shop", 30))).OrThrow().TransactionId!.Value;

        await Ledger.FreezeAsync("shop");
        Assert.Equal(RefusalKind.AccountFrozen, (await Ledger.RevertAsync(id)).Refusal?.Kind);

        await Ledger.UnfreezeAsync("shop");
        await Ledger.TransferAsync(Pay("shop", "world", 1));
        Assert.Equal(RefusalKind.InsufficientFund, (await Ledger.RevertAsync(id)).Refusal?.Kind);
    }

    [Fact]
    public async Task A_dry_run_answers_and_stores_nothing()
    {
        var rehearsal = Ledger.With(new() { DryRun = true });
        await Ledger.TransferAsync(Hold("held", "ada", "shop", 10));

        Assert.Equal(State.Committed, (await rehearsal.TransferAsync(Pay("ada", "shop", 30, "a"))).OrThrow().State);
        Assert.Equal(State.Committed, (await rehearsal.CaptureAsync("held")).OrThrow().State);
        Assert.Equal(State.Voided, (await rehearsal.AbortSagaAsync("held")).OrThrow()[0].State);
        Assert.True((await rehearsal.OpenAccountAsync(new("cy"))).Succeeded);
        Assert.True((await rehearsal.FreezeAsync("ada")).Succeeded);
        Assert.True((await rehearsal.DefineBookAsync("euros", new())).Succeeded);

        Assert.Equal(RefusalKind.NotFound, (await Ledger.GetTransferAsync("a")).Refusal?.Kind);
        Assert.Equal(RefusalKind.NotFound, (await Ledger.GetAccountAsync("cy")).Refusal?.Kind);
        Assert.Equal(RefusalKind.NotFound, (await Ledger.GetBookAsync("euros")).Refusal?.Kind);
        Assert.Empty((await Ledger.GetAccountAsync("ada")).OrThrow().Flags);
        Assert.Equal((100, 90), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task The_past_is_read_by_time_and_by_filter()
    {
        var march = new DateTimeOffset(2020, 3, 1, 12, 0, 0, TimeSpan.FromHours(2));
        await Ledger.TransferAsync(Pay("world", "shop", 7) with { Timestamp = march, Reference = "old" });
        await Ledger.TransferAsync(Pay("ada", "shop", 30));
        const string shop = """{"$match": {"address": "shop"}}""";
        const string old = """{"$match": {"reference": "old"}}""";

        Assert.Equal(7, (await Ledger.GetBalancesAtAsync("shop", march)).OrThrow()[Usd].Ledger);
        Assert.Empty((await Ledger.GetBalancesAtAsync("shop", march.AddSeconds(-1))).OrThrow());
        Assert.Equal(march, (await Ledger.ListTransactionsAsync(old).SingleAsync()).Timestamp);
        Assert.Equal("old", (await Ledger.ListTransactionsAsync(at: march).SingleAsync()).Reference);
        Assert.Equal("shop", (await Ledger.SearchAccountsAsync(shop).SingleAsync()).Address);
        Assert.Equal(
            new("shop", Usd, Input: 30, Output: 0, Balance: 30),
            await Ledger.ListVolumesAsync(new() { Filter = shop, StartTime = march.AddDays(1) }).SingleAsync());
        Assert.Equal(70, (await Ledger.ListPostingsAsync("ada", Usd, "Active").SingleAsync()).Value);
    }

    [Fact]
    public async Task Lists_keep_their_filter_to_the_last_page()
    {
        await AtOnce(520, i => Ledger.OpenAccountAsync(new($"users:{i}")));
        await AtOnce(520, i => Ledger.TransferAsync(Pay("world", $"users:{i}", 1)));
        const string users = """{"$match": {"address": "users:"}}""";

        Assert.Equal(520, await Ledger.SearchAccountsAsync(users).Select(a => a.Address).Distinct().CountAsync());
        Assert.Equal(520, await Ledger.ListVolumesAsync(new() { Filter = users }).CountAsync());
        Assert.Equal(523, await Ledger.ListAccountsAsync().CountAsync());
        Assert.Equal(521, await Ledger.ListTransactionsAsync().CountAsync());
        Assert.Equal(521, await Ledger.ListTransfersAsync(State.Committed).CountAsync());
        Assert.Equal(520, (await Ledger.ListVolumesAsync(new() { Filter = users, GroupBy = 1 }).SingleAsync()).Balance);
    }

    [Fact]
    public async Task An_open_hold_is_a_saga_that_can_be_explained_and_aborted()
    {
        await Ledger.TransferAsync(Hold("order", "ada", "shop", 30));

        Assert.Equal("order", (await Ledger.ListSagasAsync().SingleAsync()).Id);
        Assert.Equal(State.Held, (await Ledger.ExplainSagaAsync("order")).OrThrow().Transfer.State);
        Assert.Empty((await Ledger.RecoverSagasAsync()).OrThrow());
        Assert.Equal(State.Voided, Assert.Single((await Ledger.AbortSagaAsync("order")).OrThrow()).State);
        Assert.Equal((100, 100), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task An_amount_past_64_bits_is_exact()
    {
        var huge = BigInteger.Pow(10, 40) + 1;

        (await Ledger.TransferAsync(Pay("world", "shop", huge))).OrThrow();

        Assert.Equal((huge, huge), await Ledger.BalancesAsync("shop"));
    }

    [Fact]
    public async Task What_does_not_exist_is_not_found()
    {
        Assert.All(
            [
                (await Ledger.GetAccountAsync("nobody")).Refusal,
                (await Ledger.GetBalancesAsync("nobody")).Refusal,
                (await Ledger.GetBalancesAtAsync("nobody", DateTimeOffset.UtcNow)).Refusal,
                (await Ledger.GetTransferAsync("none")).Refusal,
                (await Ledger.CaptureAsync("none")).Refusal,
                (await Ledger.GetTransactionAsync(99)).Refusal,
                (await Ledger.RevertAsync(99)).Refusal,
                (await Ledger.ExplainSagaAsync("none")).Refusal,
                (await Assert.ThrowsAsync<RefusedException>(
                    async () => await Ledger.ListHistoryAsync("nobody").ToListAsync())).Refusal,
            ],
            refusal => Assert.Equal(RefusalKind.NotFound, refusal?.Kind));
    }

    [Fact]
    public async Task Bad_input_is_refused_as_invalid_and_moves_nothing()
    {
        var pay = Pay("ada", "shop", 1);
        TransferRequest[] transfers =
        [
            new(),
            Pay("ada", "shop", -1),
            Pay("not an address", "shop", 1),
            Pay(null!, "shop", 1),
            Pay("ada", "shop", 1, id: ""),
            Hold("never", "ada", "shop", 1, seconds: -1),
            pay with { Movements = [null!] },
            pay with { Metadata = new Dictionary<string, string> { ["note"] = "a\0b" } },
            pay with { Metadata = new Dictionary<string, string> { ["note"] = null! } },
            pay with { Snapshots = new Dictionary<string, string> { ["ada"] = null! } },
        ];

        Assert.All(
            [
                .. (await Task.WhenAll(transfers.Select(bad => Ledger.TransferAsync(bad)))).Select(r => r.Refusal),
                (await Ledger.OpenAccountAsync(new("cy") { Policy = new("Generous") })).Refusal,
                (await Ledger.OpenAccountAsync(new("cy") { UserFlags = [null!] })).Refusal,
                (await Ledger.DefineBookAsync("euros", new(Assets: [null!]))).Refusal,
                (await Ledger.GetBalancesAsync("")).Refusal,
                (await Ledger.CaptureAsync("")).Refusal,
                (await Ledger.GetTransactionAsync(-1)).Refusal,
                (await Ledger.With(new() { IdempotencyKey = new('k', 5_000) }).FreezeAsync("ada")).Refusal,
                (await Ledger.With(new() { IdempotencyKey = "a\0b" }).FreezeAsync("ada")).Refusal,
                (await Assert.ThrowsAsync<RefusedException>(
                    async () => await Ledger.SearchAccountsAsync("{").ToListAsync())).Refusal,
            ],
            (Refusal? refusal) => Assert.Equal(RefusalKind.Validation, refusal?.Kind));
        Assert.Equal((100, 100), await Ledger.BalancesAsync("ada"));
    }

    [Theory]
    [InlineData(".")]
    [InlineData("..")]
    [InlineData("../accounts/ada")]
    [InlineData("%2E%2E")]
    public async Task An_id_never_reaches_another_route(string id)
    {
        Assert.All(
            [
                (await Ledger.GetTransferAsync(id)).Refusal,
                (await Ledger.VoidAsync(id)).Refusal,
                (await Ledger.GetBalancesAsync(id)).Refusal,
                (await Ledger.GetBookAsync(id)).Refusal,
            ],
            refusal => Assert.True(refusal?.Kind is RefusalKind.Validation or RefusalKind.NotFound, $"{refusal}"));
    }

    [Fact]
    public async Task A_call_that_is_cancelled_beforehand_writes_nothing()
    {
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Ledger.TransferAsync(Pay("ada", "shop", 1), new(canceled: true)));

        Assert.Equal((100, 100), await Ledger.BalancesAsync("ada"));
    }
}
