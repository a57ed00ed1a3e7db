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

    public static string? CredentialOf(HttpContext http)
    {
        try
        {
            return Cookies.GetRequestCookie(http, Cookie) is { } sealedCredential
                ? Protector(http).Unprotect(sealedCredential)
                : null;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    public static void SignIn(HttpContext http, string credential) => Cookies.AppendResponseCookie(
        http, Cookie, Protector(http).Protect(credential, Lifetime), CookieAt(http.Request.Prefix(), http));

    public static void SignOut(HttpContext http)
    {
        // A session that began at the root reaches under the prefix too.
        Cookies.DeleteCookie(http, Cookie, CookieAt(prefix: "", http));
        if (http.Request.Prefix() is not "" and var prefix)
            Cookies.DeleteCookie(http, Cookie, CookieAt(prefix, http));
    }

    // Lax, so that a link in an alert opens its page. No GET changes anything.
    private static CookieOptions CookieAt(string prefix, HttpContext http) => new()
    {
        Path = prefix == "" ? "/" : prefix,
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = http.Request.IsHttps,
    };

    private static ITimeLimitedDataProtector Protector(HttpContext http) =>
        http.RequestServices.GetDataProtector(Cookie).ToTimeLimitedDataProtector();

    // The interface is synchronous. It is called at start-up, and then about once a day.
    private sealed class StoredKeys(Installation installation) : IXmlRepository
    {
        public IReadOnlyCollection<XElement> GetAllElements() =>
            installation.ListConsoleKeysAsync().GetAwaiter().GetResult().ConvertAll(XElement.Parse);

        public void StoreElement(XElement element, string friendlyName) =>
            installation.AddConsoleKeyAsync(element.ToString()).GetAwaiter().GetResult();
    }
}
