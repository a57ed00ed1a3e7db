namespace SagaLedger.Tests.Server.Listening;

public class ProxyTests : LedgerTest
{
    private string Upstream => $"http://{Api.Address.Authority}";

    [Fact]
    public async Task Behind_the_defaults_of_nginx_a_post_needs_no_body()
    {
        await using var nginx = await Nginx.StartAsync($"location / {{ proxy_pass {Upstream}; }}");
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("shop");
        await Ledger.HoldAsync("held", "ada", "shop", 40);
        var url = $"{nginx.Address}v2/{Ledger.Name}";

        await CurlAsync("-X", "POST", $"{url}/transfers/held/capture");
        await CurlAsync($"{url}/accounts", "-d", """{"address": "bob"}""");
        var export = await CurlAsync("-X", "POST", $"{url}/logs/export");

        Assert.Equal((60, 60), await Ledger.BalancesAsync("ada"));
        Assert.Contains("\"bob\"", export);

        static async Task<string> CurlAsync(params string[] arguments) =>
            (await Child.RunAsync("curl", ["--silent", "--show-error", "--fail", .. arguments])).Succeeded().Output;
    }

    [Fact]
    public async Task Requests_of_http_1_0_keep_their_bounds_on_one_connection_however_they_are_cut_up()
    {
        const string body = """{"note": "POST / HTTP/1.0"}""";
        const string start = "HTTP/1.0\nConnection: keep-alive\n";
        var requests = $"PUT /v2/{Ledger.Name}/metadata {start}content-length: {body.Length}\n\n{body}"
            + $"POST /v2/{Ledger.Name}a {start}\nPOST /v2/{Ledger.Name}b HTTP/1.0\n\n";
        using var wire = new Wire(Api.Address);

        foreach (var piece in requests.Chunk(7))
        {
            await wire.SendAsync(new(piece));
            await Task.Delay(1);
        }

        for (var answer = 0; answer < 3; answer++)
            Assert.Equal(204, await wire.ReadStatusAsync());

        Assert.Equal("", await wire.ReadRestAsync());
        AssertJson(body, (await Api.GetAsync($"/v2/{Ledger.Name}")).Data["metadata"]);
    }

    [Theory]
    [InlineData("POST /v2/x HTTP/1.0\nContent-Length: 1\nContent-Length: 2\n\n")]
    [InlineData("POST /v2/x HTTP/1.0\nContent-Length: -1\n\n")]
    [InlineData("POST /v2/x HTTP/1.0\nno colon\n\n")]
    public async Task A_malformed_request_of_http_1_0_is_still_refused(string request)
    {
        using var wire = new Wire(Api.Address);

        await wire.SendAsync(request);

        Assert.Equal(400, await wire.ReadStatusAsync());
    }

    [Theory]
    [InlineData("https://ledger.example", "Sec-Fetch-Site", "same-origin", 201)]
    [InlineData("http://ledger.example:8080", "Accept", "*/*", 201)]
    [InlineData("http://gateway:8080", "X-Forwarded-Host", "gateway:8080", 201)]
    [InlineData("https://ledger.example:8443", "Sec-Fetch-Site", "same-site", 403)]
    [InlineData("http://localhost:8080", "Accept", "*/*", 403)]
    [InlineData("https://rebound.example", "Sec-Fetch-Site", "same-origin", 403)]
    [InlineData("http://rebound.example", "X-Forwarded-Host", "rebound.example", 403)]
    public async Task Without_authentication_only_our_own_pages_may_write_through_a_proxy(
        string origin, string header, string value, int status)
    {
        await using var node = await Node.StartAsync(
            options => options with { IsWorker = false, Access = new() { AllowedHosts = ["ledger.example"] } },
            Node.PostgresUri);

        var answer = await node.Api.PostAsync(
            $"/v2/{Ledger.Name}/accounts", new { address = "ada" }, ("Origin", origin), (header, value));

        answer.Expect(status);
    }

    [Fact]
    public async Task A_forwarded_host_does_not_excuse_a_foreign_one() =>
        (await Api.GetAsync("/_/console", ("Host", "rebound.example"), ("X-Forwarded-Host", "localhost"))).Expect(403);

    [Fact]
    public async Task Behind_a_proxy_that_ends_tls_the_console_has_secure_cookies_and_shows_the_public_address()
    {
        (string, string)[] forwarded = [("X-Forwarded-Proto", "https"), ("X-Forwarded-Host", "ledger.example")];

        var overview = await Api.GetAsync($"/api/ledger/_/console/ledgers/{Ledger.Name}", forwarded);
        var form = await Api.GetAsync("/api/ledger/_/console/sign-in", forwarded);

        Assert.Contains($"https://ledger.example/api/ledger/v2/{Ledger.Name}/accounts", overview.Text);
        Assert.Contains("path=/api/ledger; secure", form.Header("Set-Cookie"));
    }
}
