using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.IdentityModel.Tokens;

namespace SagaLedger.Server.Access;

/// <summary>Says what a key or a token may do, whether it came in a header or through the console's sign-in.</summary>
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

    public async ValueTask<Scope> ScopeOfAsync(HttpContext http, string? credential)
    {
        if (string.IsNullOrEmpty(credential))
            return Scope.None;

        if (ApiKey.ScopeOf(credential, options.Keys) is var granted && (granted != Scope.None || options.Oidc is null))
            return granted;

        http.Items[TokenItem] = credential;
        foreach (var issuer in options.Oidc!.Issuers)
        {
            if (await http.AuthenticateAsync(issuer) is not { Succeeded: true, Principal: var caller })
                continue;

            var scopes = caller.Claims.Where(claim => claim.Type is "scope" or "scp")
                .SelectMany(claim => claim.Value.Split(' ')).ToList();
            return !options.Oidc.ChecksScopes || scopes.Contains($"{options.Oidc.Service}:write") ? Scope.Write
                : scopes.Contains($"{options.Oidc.Service}:read") ? Scope.Read
                : Scope.None;
        }

        return Scope.None;
    }
}
