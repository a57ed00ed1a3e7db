using System.Security.Claims;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace SagaLedger.Server.Access;

/// <summary>Says whose a key or a token is, whether it came in a header or through the console's sign-in.</summary>
internal sealed class Authenticator(AccessOptions options, ILogger<Authenticator> logger) : IDisposable
{
    private readonly JsonWebTokenHandler tokens = new() { MapInboundClaims = false };
    private readonly IssuerKeys[] issuers = [.. options.Oidc?.Issuers.Select(url => new IssuerKeys(url, logger)) ?? []];

    public async ValueTask<Caller> IdentifyAsync(string? credential)
    {
        if (string.IsNullOrEmpty(credential))
            return Caller.Stranger;

        var holder = ApiKey.Identify(credential, options.Keys);
        if (holder.Scope != Scope.None || options.Oidc is not { } oidc || TryRead(credential) is not { } token)
            return holder;

        // An issuer's own document may spell its name otherwise than our flag does.
        var named = Array.FindAll(issuers, known => known.Issuer.TrimEnd('/') == token.Issuer.TrimEnd('/'));
        foreach (var issuer in named is [] ? issuers : named)
        {
            if (await ValidateAsync(token, issuer) is { } claims)
                return new(ScopeOf(claims, oidc), ActorNames.OfSubject(SubjectOf(claims)));
        }

        return Caller.Stranger;
    }

    public void Dispose() => Array.ForEach(issuers, issuer => issuer.Dispose());

    // FindFirst by name would take "SUB" too, which is another claim.
    private static string? SubjectOf(ClaimsIdentity token) => token.FindFirst(claim => claim.Type == "sub")?.Value;

    private static Scope ScopeOf(ClaimsIdentity token, OidcOptions oidc)
    {
        var scopes = token.Claims.Where(claim => claim.Type is "scope" or "scp")
            .SelectMany(claim => claim.Value.Split(' ')).ToList();
        return !oidc.ChecksScopes || scopes.Contains($"{oidc.Service}:write") ? Scope.Write
            : scopes.Contains($"{oidc.Service}:read") ? Scope.Read
            : Scope.None;
    }

    private JsonWebToken? TryRead(string credential)
    {
        try
        {
            return tokens.CanReadToken(credential) ? tokens.ReadJsonWebToken(credential) : null;
        }
        catch (Exception bad) when (bad is ArgumentException or SecurityTokenException or FormatException)
        {
            return null;
        }
    }

    private async Task<ClaimsIdentity?> ValidateAsync(JsonWebToken token, IssuerKeys issuer)
    {
        if (await issuer.GetAsync() is not { } published
            || (token.Issuer != issuer.Issuer && token.Issuer != published.Issuer))
            return null;

        // A signature that does not fit may be that of a key which is new since we last asked.
        var result = await ValidateAsync(token, published);
        if (result.Exception is SecurityTokenInvalidSignatureException && token.EncodedSignature != "")
            result = await ValidateAsync(token, (await issuer.RefreshAsync())!);

        return result.IsValid ? result.ClaimsIdentity : null;
    }

    private Task<TokenValidationResult> ValidateAsync(JsonWebToken token, OpenIdConnectConfiguration published) =>
        tokens.ValidateTokenAsync(token, new()
        {
            ValidIssuer = token.Issuer,
            IssuerSigningKeys = published.SigningKeys,
            ValidAlgorithms = [SecurityAlgorithms.RsaSha256],
            ValidateAudience = options.Oidc!.Audience is not null,
            ValidAudience = options.Oidc.Audience,
            ClockSkew = TimeSpan.FromSeconds(30),
        });
}
