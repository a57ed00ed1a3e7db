namespace SagaLedger.Tests.Hosting.Operations;

/// <summary>Whatever an interrupted turn holds is shown, and an operator's decision about it is final.</summary>
public class AbortTests : IAsyncLifetime
{
    private Node node = null!;
    private TestLedger ledger = null!;

    public async ValueTask InitializeAsync()
    {
        node = await Node.UndisturbedAsync();
        ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada", holding: 100);
        await ledger.OpenAsync("shop");
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await node.AssertSoundAsync(ledger);
    }

    [Fact]
    public async Task Every_write_of_the_turn_is_listed_with_what_it_would_move()
    {
        await ledger.HoldAsync("h1", "ada", "shop", 30);
        await ledger.HoldAsync("h2", "ada", "shop", 20);
        await ledger.CaptureAsync("h2", "first", 5);
        await ledger.PayAsync("ada", "shop", 7, id: "paid");
        await InterruptAsync(
            SubmissionMode.Independent,
            new(new CaptureHold("h1", [12], CaptureId: "c")),
            new(new VoidHold("h2")),
            new(new RevertTransaction(3, Metadata.Empty), "undo"),
            new(Payment("ada", "shop", 7), "paid"),
            new(new ChangeAccount(new("shop"), AccountAction.Freeze), "stop"));

        var listed = (await ledger.GetAsync("sagas")).Rows.Select(saga =>
        {
            var write = saga!["interrupted"]![0]!;
            return $"{saga["id"]} {saga["state"]} {write["type"]} {string.Concat(write["movements"].Column("amount"))}";
        });

        Assert.Equal(
            ["h1 Held capture 12", "h2 Held void 15", "undo Reserved revert 7", "stop Reserved freeze "], listed);
        var aborted = (await ledger.PostAsync("sagas/h1/abort")).Data;
        Assert.Equal(["h1", "h1", "h2", "undo", "stop"], aborted.Column("id"));
        Assert.Equal(["Voided", "Rejected", "Voided", "Committed", "Committed"], aborted.Column("state"));
        Assert.Equal([null, "false", null, null, null], aborted.Column("canRunAgain"));
        (await ledger.PostAsync("transfers/h1/capture", new { captureId = "c", amounts = new[] { 12 } }))
            .Refused(422, "ABORTED");
    }

    [Theory]
    [InlineData(SubmissionMode.Independent, "create")]
    [InlineData(SubmissionMode.Atomic, "create")]
    [InlineData(SubmissionMode.Atomic, "revert")]
    [InlineData(SubmissionMode.StopOnRefusal, "revert")]
    [InlineData(SubmissionMode.Atomic, "freeze")]
    public async Task An_aborted_key_stays_aborted_on_every_route_and_after_an_import(SubmissionMode mode, string key)
    {
        await InterruptAsync(
            mode,
            new(new CreateTransaction(new([Move("world", "shop", 9)], Metadata.Empty)), "create"),
            new(new RevertTransaction(1, Metadata.Empty), "revert"),
            new(new ChangeAccount(new("shop"), AccountAction.Freeze), "freeze"));

        var results = (await ledger.PostAsync($"sagas/{key}/abort")).Data;

        Assert.Equal($"{key} false", $"{results[0]!["id"]} {results[0]!["canRunAgain"]}");
        var copy = await node.Api.NewLedgerAsync();
        (await copy.PostAsync("logs/import", (await ledger.PostAsync("logs/export")).Text)).Expect();
        foreach (var target in new[] { ledger, copy })
        {
            var (path, body) = key switch
            {
                "create" => ("transactions", new { postings = new[] { Leg("world", "shop", 9) } }),
                "revert" => ("transactions/1/revert", null),
                _ => ("accounts/shop/freeze", null),
            };
            var again = await target.PostAsync(path, body, ("Idempotency-Key", key));
            Assert.InRange(again.Status, 400, 422);
            Assert.Contains("ABORTED", again.Text);
        }
    }

    [Fact]
    public async Task A_transfer_that_had_no_id_could_run_again()
    {
        await InterruptAsync(SubmissionMode.Independent, new Write(Payment("ada", "shop", 1)));
        var id = (await ledger.GetAsync("sagas")).Rows[0]!["id"];

        Assert.Equal(["true"], (await ledger.PostAsync($"sagas/{id}/abort")).Data.Column("canRunAgain"));
    }

    [Fact]
    public async Task Aborting_a_hold_whose_void_was_interrupted_voids_it_once()
    {
        await ledger.HoldAsync("h", "ada", "shop", 30);
        await InterruptAsync(SubmissionMode.Independent, new Write(new VoidHold("h")));

        Assert.Equal(["Voided"], (await ledger.PostAsync("sagas/h/abort?reason=Fraud")).Data.Column("state"));
        Assert.Equal((100, 100), await ledger.BalancesAsync("ada"));
    }

    private async Task InterruptAsync(SubmissionMode mode, params Write[] writes) =>
        await (await node.StoreAsync(ledger)).InterruptAsync(writes, mode);
}
