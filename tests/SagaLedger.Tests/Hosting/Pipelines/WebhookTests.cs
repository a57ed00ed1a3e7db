using SagaLedger.Hosting.Pipelines;
using StandardWebhooks;
using StandardWebhooks.Diagnostics;

namespace SagaLedger.Tests.Hosting.Pipelines;

public class WebhookTests : FollowerTest
{
    private static readonly string Secret = $"whsec_{Convert.ToBase64String(new byte[32])}";
    private static readonly string[] Committed = ["transfer.committed"];

    private protected override FollowerOptions Options => base.Options with { AnswerTimeout = TimeSpan.FromSeconds(3) };

    [Fact]
    public async Task A_webhook_gets_the_feeds_events_of_its_types_signed_as_the_standard_says()
    {
        await Ledger.OpenAsync("ada", holding: 5);
        (await Ledger.PayAsync("world", "ada", 1, id: "é<")).Expect();

        var pipeline = await ExportAsync("webhook", new { url = Sink.Url, secret = Secret, types = Committed });
        await UntilAsync(pipeline, "lag", "0");

        var feed = (await Ledger.GetAsync("events")).Data;
        AssertJson(feed[1]!.ToJsonString(), Sink.Accepted.First().Json);
        Assert.Equal(
            feed.Column("id").Skip(1), Sink.Accepted.Select(posted => $"{posted.Headers["webhook-id"]}").Distinct());
        var (_, headers, body) = Sink.Accepted.Last();
        new StandardWebhook(Secret).Verify(body, headers);
        Assert.Throws<WebhookVerificationException>(() => new StandardWebhook(Secret).Verify(body + " ", headers));
        Assert.Equal("***", (await Node.Api.GetAsync("/v2/_/exporters")).Rows[0]!["config"]!["secret"]!.ToString());
    }

    [Fact]
    public async Task While_a_secret_is_rotated_both_verify_and_neither_is_shown()
    {
        var newer = $"whsec_{Convert.ToBase64String(new byte[24])}";
        await Ledger.OpenAsync("ada");
        await UntilAsync(
            await ExportAsync("webhook", new { url = Sink.Url, secret = newer, previousSecret = Secret }), "lag", "0");

        var (_, headers, body) = Sink.Accepted.First();
        Assert.All([Secret, newer], secret => new StandardWebhook(secret).Verify(body, headers));
        Assert.DoesNotContain("whsec_", (await Node.Api.GetAsync("/v2/_/exporters")).Text);
    }

    [Theory]
    [InlineData(429, "true")]
    [InlineData(410, "false")]
    public async Task A_receiver_that_asks_for_a_pause_or_is_gone_is_left_alone_until_its_event_is_skipped(
        int status, string enabled)
    {
        await Ledger.OpenAsync("ada", holding: 5);
        await Ledger.PayAsync("world", "ada", 1);
        Sink.Answer = http =>
            Task.FromResult((http.Response.StatusCode = status, http.Response.Headers.RetryAfter = "600"));
        var pipeline = await ExportAsync("webhook", new { url = Sink.Url, secret = Secret, types = Committed });
        await UntilAsync(pipeline, "lastLogID", "1");
        await Task.Delay(TimeSpan.FromSeconds(1));
        Assert.Single(Sink.Tried);
        await UntilAsync(pipeline, "enabled", enabled);

        Sink.AnswerWith(204);
        (await Ledger.PostAsync($"{pipeline}/skip/3")).Invalid("not failing on log entry 3");
        (await Ledger.PostAsync($"{pipeline}/skip/2")).Expect(202);
        await Ledger.PostAsync($"{pipeline}/start");

        await UntilAsync(pipeline, "lag", "0");
        Assert.Equal([3], Sink.Accepted.Select(posted => (int)posted.Json["logId"]!));
    }

    [Fact]
    public async Task Without_exporters_their_routes_name_the_flag()
    {
        await using var node = await Node.StartAsync();
        var ledger = await node.Api.NewLedgerAsync();
        (await ledger.GetAsync("pipelines")).Refused(404, "NOT_FOUND", "--experimental-exporters");
        (await ledger.Api.PostAsync("/v2/_/exporters", "{}")).Refused(404, "NOT_FOUND", "--experimental-exporters");
    }

    [Fact]
    public async Task A_request_that_times_out_is_repeated_without_those_before_it()
    {
        await Ledger.OpenAsync("ada", holding: 5);
        Sink.Answer = http =>
            Sink.Accepted.IsEmpty ? Task.CompletedTask : Task.Delay(Timeout.Infinite, http.RequestAborted);
        var pipeline = await ExportAsync("webhook", new { url = Sink.Url, secret = Secret });

        await Eventually(
            async () => $"{(await Ledger.GetAsync(pipeline)).Data["lastError"]}".Contains("did not answer"));
        Assert.Equal(1, (int)(await Ledger.GetAsync(pipeline)).Data["lastLogID"]!);
        Sink.AnswerWith(204);
        await UntilAsync(pipeline, "lag", "0");

        Assert.Equal(
            ["account.changed", "transfer.committed"], Sink.Accepted.Select(posted => $"{posted.Json["type"]}"));
    }
}
