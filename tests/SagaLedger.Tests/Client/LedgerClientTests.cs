using SagaLedger.Client;

namespace SagaLedger.Tests.ClientPackage;

public class LedgerClientTests : LedgerTest
{
    private static readonly LedgerClientOptions Hasty =
        new() { MaxRetries = 2, RetryDelay = TimeSpan.FromMilliseconds(1) };

    [Fact]
    public async Task It_opens_accounts_holds_captures_and_gives_refusals_as_results()
    {
        var client = new LedgerClient(Api.Http, Ledger.Name);
        await client.EnsureLedgerAsync();
        (await client.OpenAccountAsync(new("ada") { Policy = Client.Policy.CappedOverdraft(-50) })).OrThrow();
        (await client.OpenAccountAsync(new("shop"))).OrThrow();

        var held = await client.TransferAsync(Pay("ada", "shop", 50) with { Id = "order/17 é", Hold = new() });
        var refused = await client.TransferAsync(Pay("ada", "shop", 1));
        var captured = await client.CaptureAsync("order/17 é", [20]);

        Assert.Equal(Client.TransferState.Held, held.OrThrow().State);
        Assert.Equal(RefusalKind.OverdraftExceeded, refused.Refusal!.Kind);
        Assert.Equal([20], captured.OrThrow().CapturedAmounts!);
        Assert.Equal(RefusalKind.HoldSettled, (await client.VoidAsync("order/17 é")).Refusal!.Kind);
        Assert.Equal(RefusalKind.AccountVersionMismatch, (await client.FreezeAsync("ada", ifVersion: 9)).Refusal!.Kind);
        Assert.Equal(["FROZEN"], (await client.FreezeAsync("ada", ifVersion: 1)).OrThrow().Flags);
        Assert.Equal(-20, (await client.GetBalancesAsync("ada")).OrThrow()[Usd].Available);
        Assert.Equal([1, 2], await client.ListHistoryAsync("ada").Select(account => account.Version).ToListAsync());
        Assert.Equal(-20, (await client.ListPostingsAsync("ada", status: "Active").SingleAsync()).Value);
    }

    [Fact]
    public async Task A_gateways_own_json_is_no_refusal_and_its_429_is_tried_again()
    {
        var tries = 0;
        await using var gateway = await LoopbackSite.StartAsync(http =>
        {
            http.Response.StatusCode = ++tries == 1 ? 429 : 401;
            return Microsoft.AspNetCore.Http.HttpResponseJsonExtensions.WriteAsJsonAsync(http.Response, new { no = 1 });
        });
        using var http = new HttpClient { BaseAddress = new(gateway.Urls.First()) };

        var fault = await Assert.ThrowsAsync<HttpRequestException>(
            () => new LedgerClient(http, "main", Hasty).TransferAsync(Pay("world", "shop", 5)));

        Assert.Equal((2, 401), (tries, (int)fault.StatusCode!));
    }

    [Fact]
    public async Task It_follows_pages_to_the_end()
    {
        var client = new LedgerClient(Api.Http, Ledger.Name);
        await AtOnce(250, i => client.OpenAccountAsync(new($"a:{i}")));
        await AtOnce(250, i => client.TransferAsync(Pay("world", $"a:{i}", 1)));

        Assert.Equal(251, await client.ListAccountsAsync().Select(account => account.Address).Distinct().CountAsync());
        Assert.Equal(250, await client.ListTransfersAsync().Select(transfer => transfer.Id).Distinct().CountAsync());
    }

    [Fact]
    public async Task A_transfer_whose_answers_are_lost_moves_money_once()
    {
        await Ledger.OpenAsync("shop");
        using var http = new HttpClient(new LosingAnswers(4)) { BaseAddress = Api.Address };
        var client = new LedgerClient(http, Ledger.Name, Hasty);

        var lost = await Assert.ThrowsAsync<LedgerUnavailableException>(
            () => client.TransferAsync(Pay("world", "shop", 5)));
        var again = await client.TransferAsync(Pay("world", "shop", 5) with { Id = lost.TransferId });

        Assert.True(again is { Succeeded: true, IsReplay: true });
        Assert.Equal(5, await Ledger.BalanceAsync("shop"));
    }

    private static TransferRequest Pay(string from, string to, int amount) =>
        new() { Movements = [new(from, to, Usd, amount)] };

    private sealed class LosingAnswers(int count) : DelegatingHandler(new SocketsHttpHandler())
    {
        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var response = await base.SendAsync(request, cancellationToken);
            return count-- > 0 ? throw new HttpRequestException("The connection was reset.") : response;
        }
    }
}
