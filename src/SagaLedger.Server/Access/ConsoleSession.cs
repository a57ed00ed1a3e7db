using System.Security.Cryptography;
using System.Xml.Linq;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using SagaLedger.Server.Listening;

namespace SagaLedger.Server.Access;

/// <summary>
/// A signed-in browser keeps its key or token in an encrypted cookie. It is checked on every request, so a key that
/// is withdrawn stops working at once.
/// </summary>
internal static class ConsoleSession
{
    public const string RootPath = "/_/console";
    public const string SignInPath = RootPath + "/sign-in";

    private const string Cookie = "sagaledger-session";

    // A browser has a session for each prefix, and sends only that one. This cookie, at the root, names them all.
    private const string BrowserCookie = "sagaledger-browser";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);
    private static readonly PathString[] Pages = [RootPath, "/_/docs", "/_/openapi.json"];

    // A browser drops a cookie of over 4 KB without a word, and a token with many claims makes one.
    private static readonly ChunkingCookieManager Cookies = new();

    public static void Register(IServiceCollection services)
    {
        services.AddDataProtection().SetApplicationName("sagaledger");
        services.AddOptions<KeyManagementOptions>()
            .Configure<Installation>((keys, installation) => keys.XmlRepository = new StoredKeys(installation));

        services.AddAntiforgery(forms =>
        {
            (forms.Cookie.Name, forms.FormFieldName) = ("sagaledger-forms", "token");
            (forms.Cookie.SameSite, forms.Cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
        });
    }

    public static bool Covers(PathString path) =>
        path.Value is "" or "/" || Pages.Any(page => path.StartsWithSegments(page));

    public static string SignInUrl(HttpRequest request) =>
        request.Prefix() + SignInPath + QueryString.Create("then", request.Path.ToUriComponent() + request.QueryString);

    public static async Task<string?> CredentialOfAsync(HttpContext http) =>
        Open(http, Cookie) is var (browser, credential) && !await InstallationOf(http).HaveSessionsEndedAsync(browser)
            ? credential
            : null;

    public static async Task SignInAsync(HttpContext http, string credential)
    {
        var browser = Open(http, BrowserCookie) is var (known, _)
            && !await InstallationOf(http).HaveSessionsEndedAsync(known)
            ? known
            : Guid.NewGuid();
        Seal(http, Cookie, http.Request.Prefix(), browser, credential);
        Seal(http, BrowserCookie, prefix: "", browser, credential: "");
    }

    /// <summary>Ends every session of this browser, on every node, and so every copy of its cookies too.</summary>
    public static async Task SignOutAsync(HttpContext http)
    {
        var browsers = new[] { Open(http, Cookie), Open(http, BrowserCookie) }.Select(opened => opened?.Browser);
        foreach (var browser in browsers.OfType<Guid>().Distinct())
            await InstallationOf(http).EndSessionsAsync(browser, remember: 2 * Lifetime);

        // A session that began at the root reaches under the prefix too.
        Cookies.DeleteCookie(http, Cookie, CookieAt(prefix: "", http));
        if (http.Request.Prefix() is not "" and var prefix)
            Cookies.DeleteCookie(http, Cookie, CookieAt(prefix, http));
    }

    private static Installation InstallationOf(HttpContext http) =>
        http.RequestServices.GetRequiredService<Installation>();

    private static void Seal(HttpContext http, string cookie, string prefix, Guid browser, string credential) =>
        Cookies.AppendResponseCookie(
            http, cookie, Protector(http, cookie).Protect($"{browser} {credential}", Lifetime), CookieAt(prefix, http));

    private static (Guid Browser, string Credential)? Open(HttpContext http, string cookie)
    {
        try
        {
            return Cookies.GetRequestCookie(http, cookie) is { } sealedText
                && Protector(http, cookie).Unprotect(sealedText).Split(' ', 2) is [var browser, var credential]
                ? (Guid.Parse(browser), credential)
                : null;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    // Lax, so that a link in an alert opens its page. No GET changes anything.
    private static CookieOptions CookieAt(string prefix, HttpContext http) => new()
    {
        Path = prefix == "" ? "/" : prefix,
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = http.Request.IsHttps,
    };

    private static ITimeLimitedDataProtector Protector(HttpContext http, string cookie) =>
        http.RequestServices.GetDataProtector(cookie, "with a browser's id").ToTimeLimitedDataProtector();

    // The interface is synchronous. It is called at start-up, and then about once a day.
    private sealed class StoredKeys(Installation installation) : IXmlRepository
    {
        public IReadOnlyCollection<XElement> GetAllElements() =>
            installation.ListConsoleKeysAsync().GetAwaiter().GetResult().ConvertAll(XElement.Parse);

        public void StoreElement(XElement element, string friendlyName) =>
            installation.AddConsoleKeyAsync(element.ToString()).GetAwaiter().GetResult();
    }
}
