using Microsoft.Extensions.Time.Testing;

namespace SagaLedger.Tests.Server.Transfers;

public class HoldTests : LedgerTest
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Ledger.OpenAsync("ada", holding: 1_000);
        await Ledger.OpenAsync("shop");
    }

    [Fact]
    public async Task A_hold_reserves_exactly_its_amount_and_a_capture_moves_it()
    {
        Assert.Equal("Held", (await Ledger.HoldAsync("h", "ada", "shop", 10)).Expect(201).Data["state"]!.ToString());
        Assert.Equal((1_000, 990), await Ledger.BalancesAsync("ada"));
        Assert.Equal(["h"], (await Ledger.GetAsync("transfers?state=Held")).Rows.Column("id"));

        var captured = (await Ledger.PostAsync("transfers/h/capture")).Expect(200);

        Assert.Equal(((990, 990), (10, 10)), (await Ledger.BalancesAsync("ada"), await Ledger.BalancesAsync("shop")));
        var resent = await Ledger.HoldAsync("h", "ada", "shop", 10);
        Assert.Equal((201, true, captured.Text), (resent.Status, resent.IsReplay, resent.Text));
    }

    [Fact]
    public async Task A_partial_capture_releases_the_rest_across_movements_and_assets()
    {
        await Ledger.PostAsync("transfers", new { movements = new[] { Leg("world", "shop", 50, "EUR/2") } });
        var movements = new[] { Leg("ada", "shop", 800), Leg("ada", "world", 100), Leg("shop", "ada", 50, "EUR/2") };
        (await Ledger.PostAsync("transfers", new { id = "h", movements, hold = new { } })).Expect(201);
        Task<Answer> Capture(params int[] amounts) => Ledger.PostAsync("transfers/h/capture", new { amounts });

        (await Capture(801, 0, 0)).Refused(422, "CAPTURE_EXCEEDS_HOLD");
        (await Capture(1)).Invalid("one per movement");
        (await Capture(0, 0, 0)).Invalid("void");
        AssertJson("[600,100,0]", (await Capture(600, 100, 0)).Data["capturedAmounts"]);

        Assert.Equal(
            ((300, 300), (50, 50)), (await Ledger.BalancesAsync("ada"), await Ledger.BalancesAsync("shop", "EUR/2")));
        Assert.True((await Capture(600, 100, 0)).Expect(200).IsReplay);
        (await Capture(600, 100, 1)).Refused(409, "HOLD_SETTLED");
    }

    [Fact]
    public async Task The_hold_that_finds_no_funds_is_refused_and_cannot_be_captured()
    {
        await Ledger.OpenAsync("bob", holding: 300);
        for (var i = 1; i <= 3; i++)
            (await Ledger.HoldAsync($"h{i}", "bob", "shop", 100)).Expect(201);

        (await Ledger.HoldAsync("h4", "bob", "shop", 100)).Refused(422, "INSUFFICIENT_FUND");
        (await Ledger.PostAsync("transfers/h4/capture")).Refused(409, "HOLD_SETTLED");
        (await Ledger.PostAsync("transfers/h5/capture")).Refused(404, "NOT_FOUND");
        (await Ledger.PostAsync("accounts/bob/close")).Refused(422, "ACCOUNT_NOT_EMPTY");
    }

    [Fact]
    public async Task A_holds_own_credits_fund_nothing()
    {
        var movements = new[] { Leg("ada", "shop", 10), Leg("shop", "world", 10) };

        (await Ledger.PostAsync("transfers", new { movements, hold = new { } }))
            .Refused(422, "INSUFFICIENT_FUND", "shop");
    }

    [Fact]
    public async Task Voiding_a_hold_on_overdraft_restores_the_balance_and_the_room()
    {
        await Ledger.OpenAsync("credit", floor: -50);
        await Ledger.HoldAsync("h", "credit", "shop", 50);
        Assert.Equal((0, -50), await Ledger.BalancesAsync("credit"));
        (await Ledger.PayAsync("credit", "shop", 1)).Refused(422, "OVERDRAFT_EXCEEDED");

        await Ledger.PostAsync("accounts/credit/freeze");
        (await Ledger.PostAsync("transfers/h/void")).Expect(200);
        await Ledger.PostAsync("accounts/credit/unfreeze");

        Assert.Empty((await Ledger.GetAsync("accounts/credit/postings?status=Active")).Rows);
        Assert.True((await Ledger.PostAsync("transfers/h/void")).Expect(200).IsReplay);
        (await Ledger.PayAsync("credit", "shop", 50)).Expect(201);
    }

    [Fact]
    public async Task A_capture_validates_flags_floors_and_snapshots_again_and_a_refusal_leaves_the_hold()
    {
        var snapshots = new { credit = (await Ledger.OpenAsync("credit", floor: -50))["snapshotHash"]!.ToString() };
        await Ledger.HoldAsync("h", "credit", "shop", 40);
        await Ledger.PostAsync("transfers", new
        {
            id = "pinned",
            snapshots,
            movements = new[] { Leg("ada", "credit", 1) },
            hold = new { },
        });

        await Ledger.PostAsync("accounts/shop/freeze");
        (await Ledger.PostAsync("transfers/h/capture")).Refused(422, "ACCOUNT_FROZEN");
        await Ledger.PostAsync("accounts/shop/unfreeze");
        await Ledger.SendAsync(
            "PATCH", "accounts/credit", new { policy = new { type = "CappedOverdraft", floor = -30 } });

        (await Ledger.PostAsync("transfers/h/capture")).Refused(422, "OVERDRAFT_EXCEEDED");
        (await Ledger.PostAsync("transfers/pinned/capture")).Refused(422, "ACCOUNT_VERSION_MISMATCH");
        (await Ledger.PostAsync("transfers/h/capture", new { amounts = new[] { 30 } })).Expect(200);
    }

    [Fact]
    public async Task When_captures_and_voids_race_one_kind_wins_once()
    {
        await Ledger.HoldAsync("h", "ada", "shop", 10);

        var answers = await AtOnce(20, i => Ledger.PostAsync($"transfers/h/{(i % 2 == 0 ? "capture" : "void")}"));

        Assert.Single(answers, answer => answer is { Status: 200, IsReplay: false });
        Assert.Equal(10, answers.Count(answer => answer.Status == 409));
    }

    [Fact]
    public async Task A_hold_claims_its_reference()
    {
        var movements = new[] { Leg("ada", "shop", 1) };
        await Ledger.PostAsync("transfers", new { id = "h", reference = "r", movements, hold = new { } });

        (await Ledger.PostAsync("transfers", new { reference = "r", movements })).Refused(422, "CONFLICT");
        (await Ledger.PostAsync("transfers/h/capture")).Expect(200);
    }

    [Fact]
    public async Task The_deadline_holds_without_a_sweep_and_a_worker_started_later_releases_the_funds()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow.AddHours(-1));
        await using var node = await Node.StartAsync(options => options with { IsWorker = false, Clock = clock });
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada", holding: 100);
        await ledger.HoldAsync("short", "ada", "world", 30, expiresInSeconds: 5);
        await ledger.HoldAsync("long", "ada", "world", 20, expiresInSeconds: 86_400);

        clock.Advance(TimeSpan.FromSeconds(5));
        (await ledger.PostAsync("transfers/short/capture")).Refused(409, "HOLD_SETTLED", "Expired");
        Assert.Equal((100, 50), await ledger.BalancesAsync("ada"));

        var workers = await AtOnce(2, _ => NodeProcess.StartAsync("worker", "--postgres-uri", node.PostgresUri));
        await using var first = workers[0];
        await using var second = workers[1];
        await Eventually(async () => await ledger.StateAsync("short") == "Expired");
        Assert.Equal((100, 80), await ledger.BalancesAsync("ada"));
        (await first.Api.GetAsync($"/v2/{ledger.Name}/transfers")).Expect(404);
        await node.AssertSoundAsync(ledger);
    }

    [Fact]
    public async Task Open_holds_add_nothing_to_what_a_transfer_reads()
    {
        var (writer, store) = (await Node.WriterAsync(Ledger), await Node.StoreAsync(Ledger));
        var hold = new SubmitTransfer(Payment("ada", "shop", 1).Terms, new());
        await writer.SubmitAsync(
            [.. Enumerable.Range(0, 900).Select(_ => new Write(hold))], SubmissionMode.Independent);

        var facts = new Facts();
        Payment("ada", "shop", 1).Want(facts);
        await (await store.LockAsync(facts)).DisposeAsync();

        Assert.Empty(facts.Holds.Known);
        Assert.Equal(100, Assert.Single(facts.Positions[new(new("ada"), new(Usd))]!.Active).Value);
    }
}
