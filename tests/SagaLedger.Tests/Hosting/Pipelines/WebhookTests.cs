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
