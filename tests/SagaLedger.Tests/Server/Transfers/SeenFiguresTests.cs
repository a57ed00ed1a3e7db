namespace SagaLedger.Tests.Server.Transfers;

public class SeenFiguresTests : LedgerTest
{
    [Theory]
    [InlineData("capture", "captureId", false)]
    [InlineData("capture", "captureId", true)]
    [InlineData("adjust", "adjustmentId", false)]
    [InlineData("adjust", "adjustmentId", true)]
    [InlineData("void", "reason", false)]
    [InlineData("void", "reason", true)]
    [InlineData("refund", "id", false)]
    [InlineData("refund", "id", true)]
    public async Task A_write_is_refused_unless_the_transfer_has_the_figures_that_were_seen(
        string type, string key, bool isInBatch)
    {
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("shop");
        await Ledger.HoldAsync("h", "ada", "shop", 60);
        await Ledger.PostAsync("transfers/h/capture", new { captureId = "1", amounts = new[] { 20 }, final = false });

        foreach (var stale in new[] { "remainingAmounts", "capturedAmounts", "refundedAmounts" })
            Assert.Equal("TRANSFER_CHANGED", await SendAsync(stale, new() { [stale] = [60] }));

        Assert.Equal((80, 40), await Ledger.BalancesAsync("ada"));
        Assert.Null(await SendAsync(
            "fresh", new() { ["remainingAmounts"] = [40], ["capturedAmounts"] = [20], ["refundedAmounts"] = [0] }));
        Assert.NotEqual((80, 40), await Ledger.BalancesAsync("ada"));

        async Task<string?> SendAsync(string name, Dictionary<string, int[]> seen)
        {
            var body = new Dictionary<string, object> { [key] = name, ["ifUnchanged"] = seen };
            if (type == "adjust")
                body["amounts"] = new[] { 50 };
            if (isInBatch)
                (body["type"], body[type == "refund" ? "refundOf" : "id"]) = (type, "h");

            var answer = isInBatch
                ? await Ledger.PostAsync("batches", new { commands = new[] { body } })
                : await Ledger.PostAsync($"transfers/h/{type}", body);
            return answer.Json["errorCode"]?.ToString();
        }
    }

    [Theory]
    [InlineData("@ada")]
    [InlineData("@ada allowing unbounded overdraft")]
    [InlineData("{ @first @ada }")]
    public async Task A_refused_script_is_found_by_its_reference_and_its_accounts(string source)
    {
        foreach (var address in new[] { "first", "ada", "shop" })
            await Ledger.OpenAsync(address);
        var script = new { plain = $"send [USD/2 900] (source = {source} destination = @shop)" };

        (await Ledger.PostAsync("transfers", new { id = "poor", reference = "INV-1", script })).Expect(422);
        (await Ledger.PostAsync(
            "transfers", new { id = "paid", reference = "INV-1", movements = new[] { Leg("world", "first", 1) } }))
            .Expect(201);

        foreach (var query in new[] { "account=ada", "account=shop", "reference=INV-1&state=Rejected" })
            Assert.Equal(["poor"], await IdsAsync(query));
        Assert.Equal(["paid", "poor"], await IdsAsync("reference=INV-1"));

        async Task<IEnumerable<string>> IdsAsync(string query) =>
            (await Ledger.GetAsync($"transfers?{query}")).Rows.Select(row => $"{row!["id"]}");
    }
}
