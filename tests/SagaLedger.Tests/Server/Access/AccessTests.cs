using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Server.Access;

namespace SagaLedger.Tests.Server.Access;

public partial class AccessTests
{
    private static readonly (string, string) Reader = ("Authorization", "Bearer look");
    private static readonly (string, string) Writer = ("Authorization", "Bearer touch");

    [Fact]
    public async Task Every_route_but_health_info_and_sign_in_needs_credentials()
    {
        await using var node = await StartAsync();
        var routes = node.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>().ToList();
        SortedSet<string> open = new(StringComparer.Ordinal);

        foreach (var route in routes)
        {
            var path = "/" + Parameter().Replace(route.RoutePattern.RawText!, "1").TrimStart('/');
            foreach (var method in route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"])
            {
                var stranger = await node.Api.SendAsync(method, path, null, ("Authorization", "Bearer wrong"));
                var anonymous = await node.Api.SendAsync(method, $"/api/ledger{path}");
                if (stranger.Status != 401 || !(anonymous.Status == 401 || IsSentToSignIn(anonymous)))
                    open.Add(path);
                else if (method is not ("GET" or "HEAD") && !OnlyReads(path))
                    (await node.Api.SendAsync(method, path, null, Reader)).Expect(401);
            }
        }

        Assert.InRange(routes.Count, 80, 1_000);
        Assert.Equal(
            ["/_/healthcheck", "/_/info", "/_/live", "/_/ready", "/_healthcheck", "/_info", "/v2/_info"],
            open.Where(path => !path.StartsWith("/_/console/sign-in", StringComparison.Ordinal)));

        static bool OnlyReads(string path) => path is "/v2/1/logs/export" or "/v2/1/queries/1/run";
    }

    [Theory]
    [InlineData("", "/api/ledger")]
    [InlineData("/api/ledger", "")]
    public async Task Signing_out_ends_each_copy_of_a_session_on_every_node_and_under_every_prefix(
        string here, string there)
    {
        await using var node = await StartAsync();
        await using var other = await Node.StartAsync(
            options => options with { Access = node.Services.GetRequiredService<AccessOptions>() }, node.PostgresUri);
        using Visitor owner = new(node.Api.Address), thief = new(other.Api.Address), colleague = new(node.Api.Address);
        await owner.SignInAsync(there, "touch");
        await owner.SignInAsync(here, "touch");
        await colleague.SignInAsync(here, "touch");
        thief.Cookies.Add(owner.Cookies.GetAllCookies());
        Assert.Equal(200, await thief.StatusAsync($"{there}/_/console"));

        await owner.SignOutAsync(here);

        Assert.Equal(
            (302, 302), (await thief.StatusAsync($"{here}/_/console"), await thief.StatusAsync($"{there}/_/console")));
        Assert.Equal(200, await colleague.StatusAsync($"{here}/_/console"));
        await owner.SignInAsync(here, "touch");
        Assert.Equal(200, await owner.StatusAsync($"{here}/_/console"));
        (await node.Api.SendAsync("HEAD", "/_/ready")).Expect(200);
    }

    [Fact]
    public async Task A_read_key_reads_and_a_write_key_does_both()
    {
        await using var node = await StartAsync();

        Assert.Equal("", (await node.Api.PostAsync("/v2/main", null, Reader)).Expect(401).Text);
        (await node.Api.PostAsync("/v2/main", null, Writer)).Expect(204);
        (await node.Api.GetAsync("/v2/main/accounts", Reader)).Expect(200);
        (await node.Api.GetAsync("/v2/main/accounts", Writer)).Expect(200);
        (await node.Api.GetAsync("/v2/main/accounts", ("Authorization", "Bearer touc"))).Expect(401);
    }

    [Theory]
    [InlineData("POST", "Origin", "https://elsewhere.example", 403)]
    [InlineData("POST", "Origin", "null", 403)]
    [InlineData("POST", "Sec-Fetch-Site", "cross-site", 403)]
    [InlineData("GET", "Host", "rebound.example:3068", 403)]
    [InlineData("GET", "Host", "localhost:3068", 200)]
    public async Task Without_authentication_other_sites_are_kept_out(
        string method, string header, string value, int status)
    {
        var ledger = await Node.NewLedgerAsync();

        var body = method == "POST" ? new { address = "ada" } : null;
        (await ledger.SendAsync(method, "accounts", body, (header, value))).Expect(status);

        Assert.Empty((await ledger.GetAsync("accounts")).Rows);
    }

    private static Task<Node> StartAsync() => Node.StartAsync(
        options => options with { Access = new() { Keys = ApiKey.ParseAll("look:read,touch:write") } });

    private static bool IsSentToSignIn(Answer answer) =>
        answer.Status == 302 && answer.Header("Location")!.Contains("/_/console/sign-in", StringComparison.Ordinal);

    [GeneratedRegex(@"\{.*?\}+")]
    private static partial Regex Parameter();
}
