using System.Collections.Concurrent;
using System.Net;
using System.Text.RegularExpressions;
using SagaLedger.Server.Access;

namespace SagaLedger.Tests.WebConsole;

[Collection(nameof(Browser))]
public partial class ConsolePrefixTests : LedgerTest
{
    private const string Prefix = "/api/ledger";

    [Fact]
    public async Task Every_address_on_every_page_keeps_the_prefix()
    {
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("shop");
        await Ledger.HoldAsync("held", "ada", "shop", 40);
        var home = $"{Prefix}/_/console/ledgers/{Ledger.Name}";
        Queue<string> waiting = new([Prefix, $"{home}/search?q=ada", $"{home}/account?address=nobody", home]);
        HashSet<string> seen = [.. waiting];

        while (waiting.TryDequeue(out var path))
        {
            var page = await Api.GetAsync(path);
            var addresses = Address().Matches(page.Text).Select(match => WebUtility.HtmlDecode(match.Groups[1].Value));
            foreach (var address in addresses.Append(page.Header("Location")).OfType<string>())
            {
                Assert.StartsWith($"{Prefix}/_/", address);
                var isOurs = address.StartsWith(home, StringComparison.Ordinal) || address == $"{Prefix}/_/console";
                if (isOurs && seen.Add(address))
                    waiting.Enqueue(address);
            }
        }

        Assert.Contains($"{home}/actions?action=capture&target=held", seen);
    }

    [Theory]
    [InlineData("proxy_pass UPSTREAM;")]
    [InlineData("proxy_pass UPSTREAM/; proxy_set_header X-Forwarded-Prefix /api/ledger;")]
    public async Task Behind_nginx_one_signs_in_acts_reads_the_reference_and_signs_out(string passing)
    {
        await Ledger.OpenAsync("shop");
        await using var node = await StartAsync("touch");
        await using var nginx = await Nginx.StartAsync(
            $"location {Prefix}/ {{ {passing.Replace("UPSTREAM", $"http://{node.Api.Address.Authority}")} }}");
        await using var browser = await Browser.OpenAsync(
            nginx.Address, $"{Prefix}/_/console/ledgers/{Ledger.Name}/account?address=shop");
        ConcurrentQueue<string> asked = [];
        browser.Page.Request += (_, request) => asked.Enqueue(request.Url);

        await SignInAsync(browser, "touch");
        await browser.FollowAsync("Freeze");
        await browser.ConfirmAsync("Freeze");
        await browser.SeesAsync("Set FROZEN");
        Assert.Equal(
            [Prefix, Prefix],
            (await browser.Page.Context.CookiesAsync()).Where(cookie => cookie.Name != "sagaledger-browser")
                .Select(cookie => cookie.Path));

        await browser.FollowAsync("API reference");
        await browser.SeesAsync("Transfers", $"{nginx.Address.Authority}{Prefix}/_/healthcheck");
        await browser.Page.GotoAsync($"{Prefix}/");
        await browser.PressAsync("Sign out");
        await browser.SeesAsync("API key or access token");

        Assert.Equal(
            ["sagaledger-browser", "sagaledger-forms"],
            (await browser.Page.Context.CookiesAsync()).Select(cookie => cookie.Name).Order());
        Assert.All(asked, url => Assert.StartsWith($"{Prefix}/", new Uri(url).AbsolutePath));
    }

    [Fact]
    public async Task A_credential_too_large_for_one_cookie_signs_in_and_is_signed_out_under_the_prefix()
    {
        var credential = new string('k', 8_000);
        await using var node = await StartAsync(credential);
        await using var browser = await Browser.OpenAsync(node.Api.Address, "/_/console");

        await SignInAsync(browser, credential);
        await browser.SeesAsync("Sign out");
        await browser.Page.GotoAsync(Prefix);
        await browser.PressAsync("Sign out");
        await browser.SeesAsync("API key or access token");
        await browser.Page.GotoAsync("/_/console");

        await browser.SeesAsync("API key or access token");
    }

    private static async Task SignInAsync(Browser browser, string credential)
    {
        await browser.Page.Locator("#credential").FillAsync(credential);
        await browser.PressAsync("Sign in");
    }

    private Task<Node> StartAsync(string key) => Node.StartAsync(
        options => options with { IsWorker = false, Access = new() { Keys = ApiKey.ParseAll($"{key}:write") } },
        Node.PostgresUri);

    [GeneratedRegex("(?:href|src|action)=\"([^\"#]+)\"")]
    private static partial Regex Address();
}
