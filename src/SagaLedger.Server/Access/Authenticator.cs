using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.IdentityModel.Tokens;

namespace SagaLedger.Server.Access;

/// <summary>Says whose a key or a token is, whether it came in a header or through the console's sign-in.</summary>
internal sealed class Authenticator(AccessOptions options)
{
    private const string TokenItem = "sagaledger.token";

    public static void Register(IServiceCollection services, AccessOptions options)
    {
        services.AddSingleton(options).AddSingleton<Authenticator>();
        foreach (var issuer in options.Oidc?.Issuers ?? [])
        {
            services.AddOptions<JwtBearerOptions>(issuer).Configure<ILogger<Authenticator>>(
                (jwt, logger) => jwt.ConfigurationManager = IssuerKeys.Of(issuer, logger));

            services.AddAuthentication().AddJwtBearer(issuer, jwt =>
            {
                jwt.MapInboundClaims = false;
                jwt.TokenValidationParameters = new()
                {
                    ValidIssuer = issuer,
                    ValidAlgorithms = [SecurityAlgorithms.RsaSha256],
                    ValidateAudience = options.Oidc!.Audience is not null,
                    ValidAudience = options.Oidc.Audience,
                    ClockSkew = TimeSpan.FromSeconds(30),
                };

                jwt.Events = new()
                {
                    OnMessageReceived = received =>
                        Task.FromResult(received.Token = received.HttpContext.Items[TokenItem] as string),
                };
            });
        }
    }

    public async ValueTask<Caller> IdentifyAsync(HttpContext http, string? credential)
    {
        if (string.IsNullOrEmpty(credential))
            return Caller.Stranger;

        var holder = ApiKey.Identify(credential, options.Keys);
        if (holder.Scope != Scope.None || options.Oidc is not { } oidc)
            return holder;

        http.Items[TokenItem] = credential;
        foreach (var issuer in oidc.Issuers)
        {
            if (await http.AuthenticateAsync(issuer) is { Succeeded: true, Principal: var token })
                return new(ScopeOf(token, oidc), ActorNames.OfSubject(SubjectOf(token)));
        }

        return Caller.Stranger;
    }

    // FindFirst by name would take "SUB" too, which is another claim.
    private static string? SubjectOf(ClaimsPrincipal token) => token.FindFirst(claim => claim.Type == "sub")?.Value;

    private static Scope ScopeOf(ClaimsPrincipal token, OidcOptions oidc)
    {
        var scopes = token.Claims.Where(claim => claim.Type is "scope" or "scp")
            .SelectMany(claim => claim.Value.Split(' ')).ToList();
        return !oidc.ChecksScopes || scopes.Contains($"{oidc.Service}:write") ? Scope.Write
            : scopes.Contains($"{oidc.Service}:read") ? Scope.Read
            : Scope.None;
    }
}
