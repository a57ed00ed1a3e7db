using System.Net;
using SagaLedger.Server.Listening;

namespace SagaLedger.Server.Access;

/// <summary>With authentication off, recognises what the pages of other sites can make a browser send.</summary>
internal sealed class ForeignCallers(IReadOnlyList<string> allowedHosts)
{
    private const string OtherSite = "Without authentication, pages of other sites may not call this server.";

    /// <returns>Why the request is refused; null if it is not.</returns>
    public string? FindRefusal(HttpRequest request, bool isRead)
    {
        var host = request.Host.Host.TrimEnd('.');
        if (!IsOurs(host))
            return $"Without authentication, the host name {UserText.Quote(host)} must be listed in --allowed-hosts.";

        var site = request.Headers["Sec-Fetch-Site"].FirstOrDefault();
        if (request.Headers.Origin is not [{ } origin, ..])
            return !isRead && site is ("cross-site" or "same-site") ? OtherSite : null;

        return IsAt(origin, request.Host.ToString()) || IsOurProxy(origin, site, request)
            ? null
            : $"{OtherSite} If a proxy of yours serves that page, list its name in --allowed-hosts.";
    }

    private static bool IsAt(string origin, string host) =>
        origin.EndsWith($"://{host}", StringComparison.OrdinalIgnoreCase);

    // A proxy may replace Host, or drop its port. Browsers send Sec-Fetch-Site only over HTTPS and to localhost.
    private bool IsOurProxy(string origin, string? site, HttpRequest request)
    {
        if (!Uri.TryCreate(origin, UriKind.Absolute, out var page) || !IsOurs(page.Host.TrimEnd('.')))
            return false;

        return site is null ? IsAt(origin, request.PublicHost()) || IsListed(page.Host) : site == "same-origin";
    }

    // DNS rebinding needs a name that the attacker owns, and such a name has a dot.
    private bool IsOurs(string host) =>
        !host.Contains('.', StringComparison.Ordinal)
        || IPAddress.TryParse(host, out _)
        || host.EndsWith(".localhost", StringComparison.OrdinalIgnoreCase)
        || IsListed(host)
        || allowedHosts.Contains("*");

    private bool IsListed(string host) => allowedHosts.Contains(host, StringComparer.OrdinalIgnoreCase);
}
