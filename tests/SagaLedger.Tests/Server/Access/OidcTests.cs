using System.Buffers.Text;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using SagaLedger.Server.Access;

namespace SagaLedger.Tests.Server.Access;

public class OidcTests
{
    [Fact]
    public async Task Only_a_live_token_of_the_issuer_with_the_right_scope_is_let_in()
    {
        using RSA key = RSA.Create(2048), otherKey = RSA.Create(2048);
        await using var issuer = await LoopbackSite.StartAsync(http => IssueAsync(http, key));
        var url = issuer.Urls.First();
        await using var node = await NodeProcess.StartAsync(
            "serve", "--postgres-uri", await Servers.NewDatabaseAsync(),
            "--auth-enabled", "--auth-issuer", url, "--auth-check-scopes", "--auth-service", "ledger");

        Assert.Equal((200, 204), await TryAsync(Token(key, url, "openid ledger:write")));
        Assert.Equal((200, 401), await TryAsync(Token(key, url, "ledger:read")));
        Assert.Equal((401, 401), await TryAsync(Token(key, url, "payments:write")));
        Assert.Equal((401, 401), await TryAsync(Token(key, url, "ledger:write", minutesLeft: -5)));
        Assert.Equal((401, 401), await TryAsync(Token(key, $"{url}/other", "ledger:write")));
        Assert.Equal((401, 401), await TryAsync(Token(otherKey, url, "ledger:write")));
        Assert.Equal((401, 401), await TryAsync(Token(key: null, url, "ledger:write")));
        Assert.Equal((401, 401), await TryAsync("not.a.token"));

        async Task<(int Read, int Write)> TryAsync(string token)
        {
            var header = ("Authorization", $"Bearer {token}");
            var write = await node.Api.PostAsync($"/v2/l{Guid.NewGuid():N}", null, header);
            return ((await node.Api.GetAsync("/v2", header)).Status, write.Status);
        }
    }

    [Fact]
    public async Task The_actor_of_a_token_is_its_subject()
    {
        using var key = RSA.Create(2048);
        await using var issuer = await LoopbackSite.StartAsync(http => IssueAsync(http, key));
        var url = issuer.Urls.First();
        await using var node = await Node.StartAsync(
            options => options with { Access = new() { Oidc = new([url], ChecksScopes: false, "ledger") } });

        var caller = await node.Services.GetRequiredService<Authenticator>().IdentifyAsync(Token(key, url, ""));

        Assert.Equal(new(Scope.Write, "ada@example.com"), caller);
    }

    [Theory]
    [InlineData(503, "")]
    [InlineData(200, "<html>Back soon</html>")]
    public async Task An_issuer_that_is_down_is_logged_once_and_so_is_its_return(int status, string page)
    {
        using var key = RSA.Create(2048);
        var (isDown, failures) = (true, 0);
        await using var issuer = await LoopbackSite.StartAsync(
            http => isDown ? FailAsync(http) : IssueAsync(http, key));
        var url = issuer.Urls.First();
        await using var node = await Node.StartAsync(options => options with
        {
            LogLevel = LogLevel.Information,
            Access = new() { Oidc = new([url], ChecksScopes: false, "ledger") },
        });
        var bearer = ("Authorization", $"Bearer {Token(key, url, "openid")}");

        await Eventually(async () => (await node.Api.GetAsync("/v2", bearer)).Status == 401 && failures >= 2);
        isDown = false;
        await Eventually(async () => (await node.Api.GetAsync("/v2", bearer)).Status == 200);

        Assert.Collection(
            node.Log.Lines.Where(line => line.Contains(url)),
            line => Assert.Matches("^Warning .*OIDC issuer .* is failing", line),
            line => Assert.EndsWith("works again", line));

        Task FailAsync(HttpContext http)
        {
            Interlocked.Increment(ref failures);
            http.Response.StatusCode = status;
            return http.Response.WriteAsync(page);
        }
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public async Task A_rotated_key_works_at_once_in_the_console_too_and_the_withdrawn_one_does_not(
        int issuers, bool hasKeys)
    {
        using RSA first = RSA.Create(2048), second = RSA.Create(2048), others = RSA.Create(2048);
        var current = first;
        await using var other = await LoopbackSite.StartAsync(http => IssueAsync(http, others));
        await using var issuer = await LoopbackSite.StartAsync(http => IssueAsync(http, current));
        string[] urls = [other.Urls.First(), issuer.Urls.First()];
        await using var node = await Node.StartAsync(options => options with
        {
            Access = new()
            {
                Oidc = new(urls[^issuers..], ChecksScopes: false, "ledger"),
                Keys = hasKeys ? ApiKey.ParseAll("key:write") : [],
            },
        });
        Assert.Equal(200, await ReadAsync(first));

        current = second;

        Assert.Equal((200, 401), (await ReadAsync(second), await ReadAsync(first)));
        foreach (var credential in new[] { Token(second, urls[1], ""), "key" }[..(hasKeys ? 2 : 1)])
        {
            using var visitor = new Visitor(node.Api.Address);
            await visitor.SignInAsync(prefix: "", credential);
            Assert.Equal(200, await visitor.StatusAsync("/_/console"));
        }

        async Task<int> ReadAsync(RSA key) =>
            (await node.Api.GetAsync("/v2", ("Authorization", $"Bearer {Token(key, urls[1], "")}"))).Status;
    }

    private static string Token(RSA? key, string issuer, string scope, int minutesLeft = 5) =>
        new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
        {
            Issuer = issuer,
            NotBefore = DateTime.UtcNow.AddHours(-1),
            Expires = DateTime.UtcNow.AddMinutes(minutesLeft),
            Claims = new Dictionary<string, object> { ["scope"] = scope, ["sub"] = "ada@example.com" },
            SigningCredentials = key is null ? null : new(new RsaSecurityKey(key) { KeyId = "k1" }, "RS256"),
        });

    private static Task IssueAsync(HttpContext http, RSA key)
    {
        var (url, numbers) = ($"http://{http.Request.Host}", key.ExportParameters(includePrivateParameters: false));
        var (n, e) = (Base64Url.EncodeToString(numbers.Modulus), Base64Url.EncodeToString(numbers.Exponent));
        return http.Response.WriteAsync(http.Request.Path == "/keys"
            ? Api.Serialize(new { keys = new[] { new { kty = "RSA", kid = "k1", use = "sig", n, e } } })
            : Api.Serialize(new { issuer = url, jwks_uri = $"{url}/keys" }));
    }
}
