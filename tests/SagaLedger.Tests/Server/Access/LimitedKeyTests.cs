using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Server.Access;

namespace SagaLedger.Tests.Server.Access;

public sealed partial class LimitedKeyTests(LimitedKeyTests.Tenants tenants) : IClassFixture<LimitedKeyTests.Tenants>
{
    private const string Keys = "admin:write,mine:write ledger=eu ledger=t_* ledger=*-own,maker:write ledger=new-*";

    private static readonly (string, string) Admin = ("Authorization", "Bearer admin");
    private static readonly (string, string) Limited = ("Authorization", "Bearer mine");
    private static readonly (string, string) Maker = ("Authorization", "Bearer maker");

    private Api Api => tenants.Node.Api;

    [Theory]
    [InlineData("")]
    [InlineData("/api/ledger")]
    public async Task Every_route_refuses_another_ledger_as_it_does_a_missing_one_or_is_open_on_purpose(string prefix)
    {
        var routes = (await DocumentedRoutesAsync()).Union(MappedRoutes()).ToList();
        SortedSet<string> open = new(StringComparer.Ordinal);

        foreach (var (method, route) in routes)
        {
            var existing = await Api.SendAsync(method, prefix + PathOf(route, "secret"), null, Limited);
            var missing = await Api.SendAsync(method, prefix + PathOf(route, "missing"), null, Limited);
            Assert.DoesNotContain("vaulted", existing.Text);
            if (existing.Status == 403)
                Assert.Equal((403, existing.Text), (missing.Status, missing.Text));
            else if (!route.StartsWith("/_/docs", StringComparison.Ordinal) && !route.Contains("/sign-in"))
                open.Add($"{method} {route}");
        }

        Assert.InRange(routes.Count, 80, 1_000);
        Assert.Equal(
        [
            "GET /", "GET /_/console/", "GET /_/console/console.js", "GET /_/healthcheck", "GET /_/info", "GET /_/live",
            "GET /_/openapi.json", "GET /_/ready", "GET /_healthcheck", "GET /_info", "GET /v2", "GET /v2/_info",
            "HEAD /_/healthcheck", "HEAD /_/live", "HEAD /_/ready", "HEAD /_healthcheck",
        ], open);
    }

    [Fact]
    public async Task Every_documented_route_of_its_own_ledger_is_open_but_the_one_that_names_an_exporter()
    {
        foreach (var (method, route) in (await DocumentedRoutesAsync()).Where(route => route.Path.Contains("{ledger}")))
        {
            var status = (await Api.SendAsync(method, PathOf(route, "t_2"), null, Limited)).Status;

            var createsPipeline = method == "POST" && route.EndsWith("/pipelines", StringComparison.Ordinal);
            Assert.True(createsPipeline ? status == 403 : status is not (401 or 403), $"{method} {route}: {status}");
        }
    }

    [Theory]
    [InlineData("POST", "/v2/{ledger}/pipelines", true)]
    [InlineData("POST", "/v2/{ledger}/pipelines/", true)]
    [InlineData("GET", "/v2/{ledger}/pipelines", false)]
    public void Creating_a_pipeline_is_closed_even_in_its_own_ledger(string method, string route, bool isRefused)
    {
        var http = new DefaultHttpContext { Request = { Method = method, RouteValues = new() { ["ledger"] = "eu" } } };
        http.SetEndpoint(new RouteEndpoint(_ => Task.CompletedTask, RoutePatternFactory.Parse(route), 0, null, null));

        var refusal = LimitedRoutes.FindRefusal(http, ApiKey.Identify("mine", ApiKey.ParseAll(Keys)));

        Assert.Equal(isRefused, refusal is not null);
    }

    [Fact]
    public async Task Lists_show_its_own_ledgers_and_end_with_them()
    {
        var first = await Api.GetAsync("/v2?pageSize=3&includeDeleted=true", Limited);
        var second = await Api.GetAsync($"/v2?cursor={first.Next}&pageSize=1", Limited);
        var info = (await Api.GetAsync("/_info", Limited)).Data["config"]!["storage"]!["ledgers"]!;

        Assert.Equal(["eu", "t_1", "t_2"], first.Rows.Column("name"));
        Assert.Equal(["my-own"], second.Rows.Column("name"));
        Assert.Null(second.Next);
        AssertJson("""["eu", "t_1", "t_2", "my-own"]""", info);
    }

    [Theory]
    [InlineData("""{"$match": {"name": "secret"}}""", 0)]
    [InlineData("""{"$or": [{"$match": {"name": "secret"}}, {"$match": {"name": "eu"}}]}""", 1)]
    [InlineData("""{"$not": {"$match": {"name": "eu"}}}""", 3)]
    public async Task A_filter_finds_no_other_ledger(string filter, int count) =>
        Assert.Equal(count, (await Api.SendAsync("GET", "/v2", filter, Limited)).Rows.Count);

    [Fact]
    public async Task A_cursor_from_elsewhere_carries_no_rights()
    {
        var ledgers = (await Api.GetAsync("/v2?pageSize=1", Admin)).Next;
        var accounts = (await Api.GetAsync("/v2/secret/accounts?pageSize=1", Admin)).Next;

        Assert.Equal(["t_1"], (await Api.GetAsync($"/v2?cursor={ledgers}", Limited)).Rows.Column("name"));
        Assert.NotEmpty((await Api.GetAsync($"/v2/secret/accounts?cursor={accounts}", Admin)).Rows);
        Assert.Empty((await Api.GetAsync($"/v2/eu/accounts?cursor={accounts}", Limited)).Rows);
    }

    [Fact]
    public async Task The_console_lists_its_own_ledgers()
    {
        var page = (await Api.GetAsync("/_/console", Limited)).Expect(200).Text;

        Assert.Contains("/ledgers/eu", page);
        Assert.DoesNotContain("secret", page);
        (await Api.GetAsync("/_/console/ledgers/eu", Limited)).Expect(200);
    }

    [Theory]
    [InlineData("""{"bucket": "vault"}""")]
    [InlineData("""{"bucket": "new-1"}""")]
    [InlineData("""{"server": "far"}""")]
    public async Task It_cannot_choose_where_a_new_ledger_goes(string body)
    {
        (await Api.PostAsync("/v2/new-1", body, Maker)).Refused(403, "VALIDATION", "may name no server");

        (await Api.GetAsync("/v2/new-1", Admin)).Expect(404);
    }

    [Fact]
    public async Task It_creates_the_ledgers_that_it_covers()
    {
        (await Api.PostAsync("/v2/new-2", null, Maker)).Expect(204);
        (await Api.PostAsync("/v2/new-3", new { bucket = "_default" }, Maker)).Expect(204);

        Assert.Equal(["new-2", "new-3"], (await Api.GetAsync("/v2", Maker)).Rows.Column("name"));
    }

    private static string PathOf(string route, string ledger) => Parameter().Replace(
        route, parameter => parameter.Value.StartsWith("{ledger", StringComparison.Ordinal) ? ledger : "1");

    [GeneratedRegex(@"\{.*?\}+")]
    private static partial Regex Parameter();

    private async Task<IEnumerable<(string Method, string Path)>> DocumentedRoutesAsync() =>
        from path in (await Api.GetAsync("/_/openapi.json", Limited)).Expect(200).Json["paths"]!.AsObject()
        from operation in path.Value!.AsObject()
        select (operation.Key.ToUpperInvariant(), path.Key);

    // The document leaves out metrics, the console, and the routes that only refuse.
    private IEnumerable<(string Method, string Path)> MappedRoutes() =>
        from route in tenants.Node.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
        from method in route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"]
        select (method, "/" + route.RoutePattern.RawText!.TrimStart('/'));

    public sealed class Tenants : IAsyncLifetime
    {
        public Node Node { get; private set; } = null!;

        public async ValueTask InitializeAsync()
        {
            Node = await Node.StartAsync(options => options with { Access = new() { Keys = ApiKey.ParseAll(Keys) } });
            (await Node.Api.PostAsync("/v2/eu", null, Admin)).Expect(204);
            (await Node.Api.PostAsync("/v2/vaulted", new { bucket = "vault" }, Admin)).Expect(204);

            // In SQL, the _ of t_* would match the x.
            foreach (var name in new[] { "secret", "t_1", "tx1", "t_2", "my-own", "EU" })
                (await Node.Api.PostAsync($"/v2/{name}", null, Admin)).Expect(204);

            foreach (var address in new[] { "ada", "bo" })
                (await Node.Api.PostAsync("/v2/secret/accounts", new { address }, Admin)).Expect();
        }

        public ValueTask DisposeAsync() => Node.DisposeAsync();
    }
}
