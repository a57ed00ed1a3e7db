namespace SagaLedger.Tests.Engine.Writing;

public class RecoveryTests : LedgerTest
{
    private ILedgerStore store = null!;

    protected override bool InterruptsSagas => true;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        store = await Node.StoreAsync(Ledger);
        await Ledger.OpenAsync("ada", holding: 100, floor: -100);
        await Ledger.OpenAsync("shop");
        await Ledger.OpenAsync("cafe");
    }

    [Fact]
    public async Task An_interrupted_saga_is_visible_and_the_next_writer_commits_it()
    {
        await store.InterruptAsync([new(Payment("ada", "shop", 30), "lost")]);
        Assert.Equal("Reserved", await Ledger.StateAsync("lost"));
        Assert.Equal((100, 100), await Ledger.BalancesAsync("ada"));
        Assert.Equal(["100"], (await Ledger.GetAsync("accounts/ada/postings?status=Active")).Rows.Column("value"));
        Assert.Equal(["100|100"], await Database.QueryAsync(
            Node.PostgresUri,
            $"select balance, available from _default.report_balances where (ledger, address) = ('{Ledger.Name}', 'ada')"));
        await Node.AssertSoundAsync(Ledger);

        (await Ledger.PayAsync("ada", "cafe", 1)).Expect(201);

        Assert.Equal("Committed", await Ledger.StateAsync("lost"));
        Assert.Equal((69, 69), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_saga_whose_account_was_frozen_is_rejected_and_its_postings_are_active()
    {
        await store.InterruptAsync([new(Payment("ada", "shop", 30), "lost")]);
        await store.AppendVersionAsync("shop", shop => shop with { Flags = AccountFlags.Frozen });

        (await Ledger.PostAsync("sagas/recover")).Expect(200);

        Assert.Equal("ACCOUNT_FROZEN", (await Ledger.GetAsync("transfers/lost")).Data["errorCode"]!.ToString());
        AssertJson(
            """[{"id":2,"asset":"USD/2","value":100,"status":"Active"}]""",
            (await Ledger.GetAsync("accounts/ada/postings")).Rows);
    }

    [Fact]
    public async Task The_log_names_who_aborted_a_saga_and_the_transfer_still_names_its_sender()
    {
        await store.InterruptAsync([new(Payment("ada", "shop", 30), "lost") { Actor = "checkout" }]);

        var sagas = (await Node.OpenAsync(Ledger)).Sagas;
        await sagas.AbortAsync("lost", new() { Actor = "on-call", Reason = "Fraud" });

        var entry = JsonNode.Parse((await Ledger.PostAsync("logs/export")).Text.TrimEnd().Split('\n')[^1])!;
        AssertJson("""{"actor": "on-call", "reason": "Fraud"}""", entry["data"]!["sagaledger"]);
        Assert.Equal("checkout", $"{(await Ledger.GetAsync("transfers/lost")).Data["actor"]}");
    }

    [Fact]
    public async Task Aborting_a_saga_refuses_its_repeat_in_the_same_turn_too()
    {
        var request = new CreateTransaction(new([Move("ada", "shop", 30)], Metadata.Empty));
        await store.InterruptAsync([new(request, "twice"), new(request, "twice")]);

        (await Ledger.PostAsync("sagas/twice/abort")).Expect(200);

        Assert.Equal((100, 100), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_keyless_write_that_an_outage_left_reserved_is_told_that_it_may_take_effect()
    {
        var request = new CreateTransaction(new([Move("ada", "shop", 30)], Metadata.Empty));

        var told = await store.InterruptAsync([new(request, key: null)]);

        Assert.Contains("may or may not have taken effect", told.Message);
    }

    [Fact]
    public async Task A_later_saga_that_spent_the_change_of_a_rejected_one_still_commits()
    {
        await store.InterruptAsync(
            [new(Payment("ada", "shop", 30), "first"), new(Payment("ada", "cafe", 50), "second")]);
        await store.AppendVersionAsync("shop", shop => shop with { Flags = AccountFlags.Frozen });

        var results = (await Ledger.PostAsync("sagas/recover")).Data;

        Assert.Equal(["Rejected", "Committed"], results.Column("state"));
        Assert.Equal((50, 50), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_tighter_floor_rejects_the_saga_that_would_cross_it()
    {
        await store.InterruptAsync(
            [new(Payment("ada", "shop", 150), "deep"), new(Payment("ada", "cafe", 20), "shallow")]);
        await store.AppendVersionAsync("ada", ada => ada with { Policy = Policy.Capped(-10) });

        (await Ledger.PostAsync("sagas/recover")).Expect(200);

        Assert.Equal("OVERDRAFT_EXCEEDED", (await Ledger.GetAsync("transfers/deep")).Data["errorCode"]!.ToString());
        Assert.Equal((80, 80), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task Recovery_keeps_the_order_of_refusals_and_account_changes()
    {
        await store.InterruptAsync(
        [
            new(Payment("shop", "cafe", 5), "too-early"),
            new(Opening("new")),
            new(Payment("ada", "new", 10), "to-new"),
            new(Payment("ada", "shop", 10), "funding"),
        ]);

        (await Ledger.PayAsync("shop", "cafe", 5, id: "too-early")).Refused(422, "INSUFFICIENT_FUND");
        Assert.Equal(10, await Ledger.BalanceAsync("new"));
    }

    [Fact]
    public async Task A_version_appended_behind_the_writers_back_is_caught_by_the_second_validation()
    {
        IsDamagedOnPurpose = true;
        (await Ledger.PayAsync("ada", "shop", 1)).Expect(201);
        await Database.ExecuteAsync(Node.PostgresUri, $"""
            insert into _default.account_versions
            select account_id,
                log_id, date, ledger_id, version + 1, 1, address, policy, floor, book, 0, 0, 0, metadata, metadata
            from _default.account_versions where ledger_id = {store.Ledger.Id} and address = 'shop'
            """);

        (await Ledger.PayAsync("ada", "shop", 1)).Refused(422, "ACCOUNT_FROZEN");
        Assert.Equal((99, 99), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_request_that_can_never_be_stored_fails_alone_and_blocks_nothing()
    {
        var writer = await Node.WriterAsync(Ledger);
        var unstorable = Payment("ada", "shop", 1).Terms with { Metadata = Metadata.Of("k", "\0") };

        var before = AtOnce(20, _ => writer.WriteAsync(Payment("ada", "cafe", 1)));
        var poison = writer.WriteAsync(new SubmitTransfer(unstorable));
        var after = AtOnce(20, _ => writer.WriteAsync(Payment("ada", "cafe", 1)));

        await Assert.ThrowsAsync<Npgsql.PostgresException>(() => poison);
        Assert.All([.. await before, .. await after], outcome => Assert.Null(outcome.Rejection));
        Assert.Equal((60, 60), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_turn_that_recovery_cannot_write_ends_in_a_refusal_and_frees_its_ids()
    {
        var unstorable = Payment("ada", "shop", 1).Terms with { Metadata = Metadata.Of("k", "\0") };
        await store.InterruptAsync(
            [new(new SubmitTransfer(unstorable), "poison"), new(Payment("ada", "cafe", 2), "good")]);

        var results = (await Ledger.PostAsync("sagas/recover")).Data;

        Assert.Equal(["Rejected", "Rejected"], results.Column("state"));
        (await Ledger.PayAsync("ada", "cafe", 2, id: "good")).Expect(201);
        Assert.Equal((98, 98), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_turn_that_kills_whoever_recovers_it_is_given_up()
    {
        await store.InterruptAsync([new(Payment("ada", "shop", 30), "deadly")]);
        for (var death = 0; death < Recovery.MostRecoveries; death++)
        {
            await store.InterruptAsync([new(Payment("ada", "cafe", 1), "victim")]);
            Assert.Equal("Reserved", await Ledger.StateAsync("deadly"));
        }

        (await Ledger.PayAsync("ada", "cafe", 1)).Expect(201);

        Assert.Null(await Ledger.StateAsync("deadly"));
        Assert.Equal((99, 99), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_server_recovers_before_it_reports_ready()
    {
        await using var first = await Node.StartAsync(options => options with { IsWorker = false });
        var ledger = await first.Api.NewLedgerAsync();
        await ledger.OpenAsync("shop");
        await (await first.StoreAsync(ledger)).InterruptAsync([new(Payment("world", "shop", 5), "lost")]);

        await using var second = await Node.StartAsync(options => options with { IsWorker = false }, first.PostgresUri);

        Assert.Equal("Committed", await ledger.StateAsync("lost"));
    }
}
