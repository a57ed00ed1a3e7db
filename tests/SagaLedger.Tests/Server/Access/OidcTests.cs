using System.Buffers.Text;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace SagaLedger.Tests.Server.Access;

public class OidcTests
{
    [Fact]
    public async Task Only_a_live_token_of_the_issuer_with_the_right_scope_is_let_in()
    {
        using RSA key = RSA.Create(2048), otherKey = RSA.Create(2048);
        await using var issuer = await StartIssuerAsync(key);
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

    private static string Token(RSA? key, string issuer, string scope, int minutesLeft = 5) =>
        new JsonWebTokenHandler().CreateToken(new SecurityTokenDescriptor
        {
            Issuer = issuer,
            NotBefore = DateTime.UtcNow.AddHours(-1),
            Expires = DateTime.UtcNow.AddMinutes(minutesLeft),
            Claims = new Dictionary<string, object> { ["scope"] = scope },
            SigningCredentials = key is null ? null : new(new RsaSecurityKey(key) { KeyId = "k1" }, "RS256"),
        });

    private static Task<WebApplication> StartIssuerAsync(RSA key) => LoopbackSite.StartAsync(http =>
    {
        var (url, numbers) = ($"http://{http.Request.Host}", key.ExportParameters(includePrivateParameters: false));
        var (n, e) = (Base64Url.EncodeToString(numbers.Modulus), Base64Url.EncodeToString(numbers.Exponent));
        return http.Response.WriteAsync(http.Request.Path == "/keys"
            ? Api.Serialize(new { keys = new[] { new { kty = "RSA", kid = "k1", use = "sig", n, e } } })
            : Api.Serialize(new { issuer = url, jwks_uri = $"{url}/keys" }));
    });
}
