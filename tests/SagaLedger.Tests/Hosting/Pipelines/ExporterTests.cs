using System.Net;
using SagaLedger.Hosting.Pipelines;

namespace SagaLedger.Tests.Hosting.Pipelines;

/// <summary>Nothing here connects anywhere: each checks a text or an address.</summary>
public class ExporterTests
{
    [Theory]
    [InlineData("169.254.0.1", true)]
    [InlineData("169.254.255.254", true)]
    [InlineData("::ffff:169.254.7.7", true)]
    [InlineData("64:ff9b::169.254.7.7", true)]
    [InlineData("fe80::1%2", true)]
    [InlineData("febf::1", true)]
    [InlineData("169.255.0.1", false)]
    [InlineData("127.0.0.1", false)]
    [InlineData("10.0.0.1", false)]
    [InlineData("::1", false)]
    [InlineData("2001:db8::a9fe:707", false)]
    public void Link_local_addresses_are_told_in_every_form(string address, bool isLinkLocal) =>
        Assert.Equal(isLinkLocal, SinkUrl.IsLinkLocal(IPAddress.Parse(address)));

    [Theory]
    [InlineData("http://127.0.0.1:81", "http://127.0.0.1:81")]
    [InlineData("http://ada:pw@127.0.0.1:81/in", "http://ada:***@127.0.0.1:81/in")]
    [InlineData("https://token@127.0.0.1/in?key=1", "https://***@127.0.0.1/in?***")]
    public void A_url_prints_without_its_secrets(string url, string shown) =>
        Assert.Equal(shown, SinkUrl.Parse(url, "url").ToString());

    [Theory]
    [InlineData("clickhouse", "{}", "clickhouse is not supported")]
    [InlineData("smtp", "{}", "driver: must be")]
    [InlineData("noop", "null", "config: is required")]
    [InlineData("noop", """{"batching": {"maxItems": -1}}""", "config.batching.maxItems")]
    [InlineData("noop", """{"batching": {"flushInterval": "soon"}}""", "config.batching.flushInterval")]
    [InlineData("http", "{}", "config.url")]
    [InlineData("http", """{"url": "/hunter2"}""", "config.url")]
    [InlineData("http", """{"url": "http://ada:***@127.0.0.1/"}""", "send the secret again")]
    [InlineData("http", """{"url": "http://127.0.0.1/", "secret": "hunter2"}""", "config.secret: is not a known")]
    [InlineData("webhook", """{"url": "http://127.0.0.1/", "secret": "whsec_hunter2"}""", "config.secret")]
    [InlineData(
        "webhook",
        """{"url": "http://127.0.0.1/", "secret": "whsec_AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA", "types": ["paid"]}""",
        "config.types")]
    public async Task A_bad_exporter_is_refused_without_repeating_its_secrets(
        string driver, string config, string saying)
    {
        var api = (await Node.SharedAsync()).Api;

        var answer = await api.PostAsync("/v2/_/exporters", $$"""{"driver": "{{driver}}", "config": {{config}} }""");

        Assert.DoesNotContain("hunter2", answer.Invalid(saying).Text);
    }

    [Theory]
    [InlineData("")]
    [InlineData("ledger")]
    [InlineData("*:ledger")]
    [InlineData("COMMITED:http://127.0.0.1/")]
    [InlineData("*:http://127.0.0.1/ *:http://127.0.0.1/")]
    public void A_mapping_that_would_lose_events_is_refused(string mapping) => Assert.Throws<InvalidInputException>(
        () => new HttpPublisher(mapping.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
}
