using Microsoft.AspNetCore.HttpOverrides;
using SagaLedger.Server.Access;

namespace SagaLedger.Server.Listening;

/// <summary>The address that a browser used, which a proxy may have changed on the way.</summary>
internal static class Proxies
{
    /// <summary>
    /// Believes <c>X-Forwarded-Proto</c> and <c>X-Forwarded-Prefix</c> from anyone, since they shape only the links
    /// and cookies that the sender gets back. <c>Host</c> stays as it came, for the check against DNS rebinding.
    /// </summary>
    public static void UseForwardedAddress(this IApplicationBuilder app)
    {
        var forwarded = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedPrefix,
            ForwardLimit = null,
        };

        forwarded.KnownIPNetworks.Clear();
        forwarded.KnownProxies.Clear();
        app.UseWhen(http => ConsoleSession.Covers(http.Request.Path), pages => pages.UseForwardedHeaders(forwarded));
    }

    /// <summary>What comes before our own paths, such as <c>/api/ledger</c>. It is empty at the root.</summary>
    public static string Prefix(this HttpRequest request) =>
        request.PathBase.ToUriComponent().Trim('/') is not "" and var prefix ? $"/{prefix}" : "";

    public static string PublicHost(this HttpRequest request) =>
        request.Headers.GetCommaSeparatedValues("X-Forwarded-Host").FirstOrDefault() ?? request.Host.ToString();
}
