using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.Logging;
using SagaLedger.Client;
using SagaLedger.Testing;
using Xunit;

namespace Shop.Tests;

/// <summary>Each test has a shop of its own, on a real ledger, where Ada has 50 dollars.</summary>
public sealed class OrderTests : IAsyncLifetime
{
    private readonly WebApplicationFactory<ShopContext> shops = new();
    private TestLedger test = null!;
    private HttpClient http = null!;

    public async ValueTask InitializeAsync()
    {
        test = await TestLedger.StartAsync();
        http = shops.WithWebHostBuilder(host => host
            .UseSetting("ConnectionStrings:Shop", test.ConnectionString)
            .ConfigureLogging(logging => logging.ClearProviders())
            .ConfigureTestServices(test.AddTo)).CreateClient();
        await PostAsync("/customers/ada/top-ups", new { id = "wages", amount = Usd(50) });
    }

    public async ValueTask DisposeAsync()
    {
        await shops.DisposeAsync();
        await test.DisposeAsync();
    }

    [Fact]
    public async Task An_order_is_held_then_paid_on_shipping_and_can_be_refunded()
    {
        await OrderAsync(Usd(12.99m), becomes: "Authorized");
        Assert.Equal(Usd(37.01m), await AvailableAsync("customers:ada"));

        await PostAsync("/orders/o-1/ship");
        await StatusBecomesAsync("Paid");
        Assert.Equal((Usd(12.60m), Usd(0.39m)), (await AvailableAsync("shop"), await AvailableAsync("fees")));

        await PostAsync("/orders/o-1/refund");
        await StatusBecomesAsync("Refunded");
        Assert.Equal(Usd(50), await AvailableAsync("customers:ada"));
    }

    [Fact]
    public async Task An_order_beyond_the_balance_is_declined()
    {
        await OrderAsync(Usd(50.01m), becomes: "Declined");

        Assert.Equal(Usd(50), await AvailableAsync("customers:ada"));
    }

    [Fact]
    public async Task An_order_that_is_not_shipped_in_a_week_lapses()
    {
        await OrderAsync(Usd(0.10m), becomes: "Authorized");

        await test.AdvanceAsync(TimeSpan.FromDays(8));

        Assert.Equal(Usd(50), await AvailableAsync("customers:ada"));
        await StatusBecomesAsync("Lapsed");
    }

    [Fact]
    public async Task A_refused_top_up_is_an_error()
    {
        var answer = await http.PostAsJsonAsync("/customers/ada/top-ups", new { id = "wages", amount = Usd(60) });

        Assert.Equal(HttpStatusCode.Conflict, answer.StatusCode);
        Assert.Equal("Healthy", await http.GetStringAsync("/health"));
    }

    private static Money Usd(decimal amount) => Money.Of(amount, "USD/2");

    private async Task PostAsync(string path, object? body = null) =>
        (await http.PostAsJsonAsync(path, body)).EnsureSuccessStatusCode();

    private async Task OrderAsync(Money price, string becomes)
    {
        await PostAsync("/orders", new { id = "o-1", customer = "ada", price });
        await StatusBecomesAsync(becomes);
    }

    private async Task<Money> AvailableAsync(string account) =>
        (await test.Ledger.GetBalanceAsync(account, "USD/2")).OrThrow().Available;

    private async Task StatusBecomesAsync(string status)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while ((await http.GetFromJsonAsync<Order>("/orders/o-1", deadline.Token))?.Status != status)
            await Task.Delay(20, deadline.Token);
    }
}
