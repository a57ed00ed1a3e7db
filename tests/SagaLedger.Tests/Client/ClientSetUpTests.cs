using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Client;

namespace SagaLedger.Tests.ClientPackage;

public class ClientSetUpTests : LedgerTest
{
    [Theory]
    [InlineData("/api/ledger")]
    [InlineData("/api/ledger/")]
    [InlineData("/api/ledger/v2")]
    public async Task A_base_address_keeps_its_path(string prefix)
    {
        ConcurrentQueue<string> paths = [];
        await using var site = await RecordAsync(request => paths.Enqueue(request.Path));
        using var http = new HttpClient { BaseAddress = new(site.Urls.Single() + prefix) };

        await new LedgerClient(http, "main").GetAccountAsync("ada");

        Assert.Equal(["/api/ledger/v2/main/accounts/ada"], paths);
    }

    [Fact]
    public async Task A_key_is_sent_as_it_is_and_a_token_provider_is_asked_for_each_request()
    {
        ConcurrentQueue<string> credentials = [];
        await using var site = await RecordAsync(request => credentials.Enqueue(request.Headers.Authorization!));
        var (server, issued) = (new Uri(site.Urls.Single()), 0);
        await using var application = await Application.StartAsync(services =>
        {
            services.AddLedgerClient(server, "keyed", new() { ApiKey = "secret" });
            services.AddLedgerClient(server, "tokens", new() { TokenProvider = _ => new($"token-{++issued}") });
        });
        var tokens = application.Services.GetRequiredKeyedService<ILedger>("tokens");

        await application.Ledger.GetAccountAsync("ada");
        await tokens.GetAccountAsync("ada");
        await tokens.GetAccountAsync("ada");

        Assert.Equal(["Bearer secret", "Bearer token-1", "Bearer token-2"], credentials);
    }

    [Theory]
    [InlineData("localhost:3068")]
    [InlineData("api/ledger")]
    public void An_address_that_is_not_http_is_refused_at_once(string address)
    {
        var server = new Uri(address, UriKind.RelativeOrAbsolute);

        var refused = Assert.Throws<ArgumentException>(() => new ServiceCollection().AddLedgerClient(server, "main"));

        Assert.Contains("http://", refused.Message);
    }

    [Fact]
    public async Task An_application_binds_and_returns_amounts_as_numbers_with_no_set_up()
    {
        await Ledger.OpenAsync("ada");
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddRoutingCore().AddLedgerClient(Api.Address, Ledger.Name);
        await using var app = builder.Build();
        app.MapPost("/pay", (ILedger ledger, TransferRequest pay) => ledger.TransferAsync(pay));
        app.MapGet("/capture", async (ILedger ledger) => (await ledger.CaptureAsync("order", [1_000])).Value);
        app.MapGet("/balance", async (ILedger ledger) => (await ledger.GetBalancesAsync("ada")).OrThrow()[Usd]);
        await app.StartAsync();
        using var site = new HttpClient { BaseAddress = new(app.Urls.Single()) };
        var hold = new { id = "order", hold = new { }, movements = new[] { Leg("world", "ada", 1_250) } };

        using var paid = await site.PostAsJsonAsync("/pay", hold);
        var result = (await paid.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!;
        var transfer = (await site.GetFromJsonAsync<JsonNode>("/capture"))!;
        var balance = await site.GetFromJsonAsync<JsonNode>("/balance");

        AssertJson("true", result["succeeded"]);
        AssertJson("1250", result["value"]!["movements"]![0]!["amount"]);
        AssertJson("[1000]", transfer["capturedAmounts"]);
        AssertJson("""{"ledger": 1000, "available": 1000, "incoming": 0}""", balance);
    }

    private static Task<WebApplication> RecordAsync(Action<HttpRequest> record) => LoopbackSite.StartAsync(context =>
    {
        record(context.Request);
        context.Response.StatusCode = 404;
        return context.Response.WriteAsJsonAsync(new LedgerError("NOT_FOUND", "There is no such account."));
    });
}
