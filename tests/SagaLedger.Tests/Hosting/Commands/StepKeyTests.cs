namespace SagaLedger.Tests.Hosting.Commands;

public class StepKeyTests : ShopTest
{
    private static readonly object Forty = new { amounts = new[] { 40 } };

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Ledger.HoldAsync("h", "ada", "shop", 100);
    }

    [Fact]
    public async Task Two_keys_are_two_steps()
    {
        (await StepAsync("capture", Forty, "one")).Expect(200);

        (await StepAsync("capture", Forty, "two")).Refused(409, "HOLD_SETTLED");
        Assert.True((await StepAsync("capture", Forty, "one")).Expect(200).IsReplay);
        Assert.True((await Ledger.PostAsync("transfers/h/capture", Forty)).Expect(200).IsReplay);
        (await StepAsync("void", body: null, "one")).Refused(409, "ID_REUSED");
        Assert.Equal(40, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task A_capture_that_had_no_key_replays_whatever_key_its_retry_has()
    {
        (await Ledger.PostAsync("transfers/h/capture", Forty)).Expect(200);

        Assert.True((await StepAsync("capture", Forty, "any")).Expect(200).IsReplay);
    }

    [Fact]
    public async Task Beside_a_capture_id_the_key_holds_too()
    {
        (await StepAsync("capture", Part("a"), "k")).Expect(200);

        (await StepAsync("capture", Part("b"), "k")).Refused(409, "ID_REUSED");
        (await StepAsync("adjust", new { adjustmentId = "x", amounts = new[] { 90 } }, "k")).Refused(409, "ID_REUSED");
        Assert.True((await StepAsync("capture", Part("a"), "other")).Expect(200).IsReplay);
        (await StepAsync("capture", new { amounts = new[] { 1 }, final = false }, "new")).Invalid("captureId");
        Assert.Equal(10, await Ledger.BalanceAsync("shop"));

        static object Part(string captureId) => new { captureId, amounts = new[] { 10 }, final = false };
    }

    [Fact]
    public async Task A_capture_replays_after_its_metadata_was_edited()
    {
        var capture = new { metadata = new { email = "ada@example.com" } };
        (await Ledger.PostAsync("transfers/h/capture", capture)).Expect(200);
        (await Ledger.SendAsync("DELETE", "transactions/2/metadata/email")).Expect();

        Assert.True((await Ledger.PostAsync("transfers/h/capture", capture)).Expect(200).IsReplay);
    }

    [Fact]
    public async Task An_abort_that_comes_again_with_its_key_is_a_replay()
    {
        var first = await Ledger.PostAsync("sagas/h/abort", null, ("Idempotency-Key", "k"));
        var again = await Ledger.PostAsync("sagas/h/abort", null, ("Idempotency-Key", "k"));

        Assert.Equal((first.Expect(200).Text, true), (again.Text, again.IsReplay));
    }

    private Task<Answer> StepAsync(string step, object? body, string key) =>
        Ledger.PostAsync($"transfers/h/{step}", body, ("Idempotency-Key", key));
}
