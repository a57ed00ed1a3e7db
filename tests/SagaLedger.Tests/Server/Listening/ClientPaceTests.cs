using System.Net;

namespace SagaLedger.Tests.Server.Listening;

public class ClientPaceTests
{
    private const string Script = "//script\nsend [USD/2 1] (source = @world destination = @ada)\n//end\n";

    [Fact]
    public async Task A_stream_of_scripts_may_trickle()
    {
        await using var node = await StartAsync(silenceSeconds: 5);
        var ledger = await node.Api.NewLedgerAsync();
        using var wire = await BeginStreamAsync(ledger);

        for (var script = 0; script < 8; script++)
        {
            await wire.SendChunkAsync(Script);
            await Task.Delay(TimeSpan.FromSeconds(1));
        }

        await wire.SendChunkAsync("");

        Assert.Equal(200, await wire.ReadStatusAsync());
        Assert.Equal((8, 8), await ledger.BalancesAsync("ada"));
    }

    [Theory(Explicit = true)]
    [InlineData("_bulk", "Transfer-Encoding: chunked\n\n200000")]
    [InlineData("logs/import", "Transfer-Encoding: chunked\n\n200000")]
    [InlineData("logs/import", "Content-Length: 2000000\n")]
    public async Task A_body_that_stops_after_a_fast_start_is_given_up(string route, string framing)
    {
        await using var node = await StartAsync(silenceSeconds: 2);
        var ledger = await node.Api.NewLedgerAsync();
        using var wire = new Wire(node.Api.Address);

        await wire.SendAsync($"POST /v2/{ledger.Name}/{route} HTTP/1.1\nHost: localhost\n{framing}\n");
        await wire.SendAsync(new(' ', 1 << 20));

        Assert.Equal(408, await wire.ReadStatusAsync());
        await Eventually(() => Task.FromResult(!wire.IsServed), seconds: 30);
        Assert.Empty(node.Log.Lines);
    }

    [Fact]
    public async Task A_reader_that_stops_in_a_long_export_is_dropped()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Elsewhere, only the average rate is watched.");
        await using var node = await StartAsync(silenceSeconds: 2);
        var ledger = await node.Api.NewLedgerAsync();
        var metadata = Enumerable.Range(0, 50).ToDictionary(key => $"k{key}", _ => new string('x', 60_000));
        for (var account = 0; account < 3; account++)
            (await ledger.PostAsync($"accounts/a{account}/metadata", metadata)).Expect();

        using var wire = new Wire(node.Api.Address);
        await wire.SendAsync($"POST /v2/{ledger.Name}/logs/export HTTP/1.1\nHost: localhost\n\n");
        Assert.Equal(200, await wire.ReadStatusAsync());
        Assert.True(wire.IsServed);

        await Eventually(() => Task.FromResult(!wire.IsServed), seconds: 30);
        (await ledger.GetAsync("accounts/a0")).Expect(200);
        Assert.Empty(node.Log.Lines);
    }

    [Fact]
    public async Task A_client_that_waits_for_leave_to_send_its_stream_gets_it()
    {
        var ledger = await Node.NewLedgerAsync();
        using var wire = await BeginStreamAsync(ledger, "Expect: 100-continue\n");

        Assert.Equal(100, await wire.ReadStatusAsync());
        await wire.SendChunkAsync(Script);
        await wire.SendChunkAsync("");

        Assert.Equal(200, await wire.ReadStatusAsync());
    }

    [Fact]
    public async Task A_client_that_waits_for_leave_to_send_a_large_body_gets_it()
    {
        var ledger = await Node.NewLedgerAsync();
        using var wire = new Wire(ledger.Api.Address);

        await wire.SendAsync(
            $"POST /v2/{ledger.Name}/accounts HTTP/1.1\nHost: localhost\n"
            + "Expect: 100-continue\nContent-Length: 2000000\n\n");
        Assert.Equal(100, await wire.ReadStatusAsync());
        await wire.SendAsync("""{"address": "ada"}""".PadRight(2_000_000));

        Assert.Equal(201, await wire.ReadStatusAsync());
    }

    [Fact]
    public async Task A_connection_that_says_nothing_does_not_delay_a_stop()
    {
        var node = await Node.StartAsync(options => options with { GracePeriod = TimeSpan.FromMinutes(5) });
        using var wire = new Wire(node.Api.Address);
        (await node.Api.GetAsync("/_/live")).Expect(200);

        await node.DisposeAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(60));

        Assert.Equal("", await wire.ReadRestAsync());
    }

    [Theory]
    [InlineData("1.1")]
    [InlineData("2.0")]
    public async Task Long_queries_large_tokens_many_headers_and_streams_pass_in_both_protocols(string version)
    {
        using var certificate = Certificates.New();
        await using var node = await Node.StartAsync(options => options with { Certificates = [certificate] });
        using var client = new HttpClient(certificate.TrustingHandler())
        {
            BaseAddress = new($"https://localhost:{node.Api.Address.Port}"),
            DefaultRequestVersion = Version.Parse(version),
            DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact,
        };
        client.DefaultRequestHeaders.Add("Authorization", $"Bearer {new string('t', 64 << 10)}");
        for (var header = 0; header < 200; header++)
            client.DefaultRequestHeaders.Add($"X-Hop-{header}", "1");

        var unsized = System.Net.Http.Json.JsonContent.Create(new { metadata = new { kind = "streamed" } });
        using var answer = await client.PostAsync($"/v2/main?padding={new string('q', 500_000)}", unsized);

        Assert.Equal(HttpStatusCode.NoContent, answer.StatusCode);
        Assert.Contains("streamed", await client.GetStringAsync("/v2/main"));
    }

    private static Task<Node> StartAsync(int silenceSeconds) =>
        Node.StartAsync(options => options with { ClientSilence = TimeSpan.FromSeconds(silenceSeconds) });

    private static async Task<Wire> BeginStreamAsync(TestLedger ledger, string headers = "")
    {
        var wire = new Wire(ledger.Api.Address);
        await wire.SendAsync(
            $"POST /v2/{ledger.Name}/_bulk HTTP/1.1\nHost: localhost\nTransfer-Encoding: chunked\n{headers}"
            + "Content-Type: application/vnd.formance.ledger.api.v2.bulk+script-stream\n\n");
        return wire;
    }
}
