using System.Net;
using System.Net.Http.Json;
using System.Text.RegularExpressions;

namespace SagaLedger.Tests.Packaging;

public partial class WalletExampleTests
{
    [Fact]
    public async Task The_wallet_runs_with_no_set_up_and_pays_once_for_each_id()
    {
        var program = Repository.Built("Wallet", "Wallet");
        await using var wallet = new Child("dotnet", [program, "--urls", "http://127.0.0.1:0"]);
        await Eventually(() => Task.FromResult(wallet.HasExited || Listening().IsMatch(wallet.Printed)), seconds: 300);
        Assert.False(wallet.HasExited, wallet.Printed);
        using var api = new Api(new(Listening().Match(wallet.Printed).Groups[1].Value));
        var lunch = new { id = "lunch", to = "bob", cents = 300 };

        Assert.Equal(HttpStatusCode.OK, await PostAsync("ada", new { }));
        Assert.Equal(HttpStatusCode.OK, await PostAsync("bob", new { }));
        Assert.Equal(HttpStatusCode.OK, await PostAsync("ada/deposits", new { id = "wages", cents = 1_000 }));
        Assert.Equal(HttpStatusCode.OK, await PostAsync("ada/payments", lunch));
        Assert.Equal(HttpStatusCode.OK, await PostAsync("ada/payments", lunch));
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity, await PostAsync("ada/payments", lunch with { id = "tv", cents = 701 }));

        AssertJson("700", JsonNode.Parse((await api.GetAsync("/wallets/ada")).Text)![Usd]!["available"]);
        (await api.GetAsync("/wallets/nobody")).Expect(404);
        (await api.GetAsync("/health")).Expect(200);
        (await wallet.StopAsync()).Succeeded();

        async Task<HttpStatusCode> PostAsync(string path, object body) =>
            (await api.Http.PostAsJsonAsync($"/wallets/{path}", body)).StatusCode;
    }

    [GeneratedRegex(@"Now listening on: (\S+)")]
    private static partial Regex Listening();
}
