using System.Security.Cryptography;
using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Catalog;

namespace SagaLedger.Server.WebConsole;

/// <summary>
/// A signed-in browser keeps its key or token in an encrypted cookie. It is checked on every request, so a key that
/// is withdrawn stops working at once.
/// </summary>
internal static class ConsoleSession
{
    public const string SignInPath = Links.Root + "/sign-in";

    private const string Cookie = "sagaledger-session";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);
    private static readonly PathString[] Pages = [Links.Root, "/_/docs", "/_/openapi.json"];

    public static void Register(IServiceCollection services)
    {
        services.AddDataProtection().SetApplicationName("sagaledger");
        services.AddOptions<KeyManagementOptions>()
            .Configure<LedgerDatabase>((keys, database) => keys.XmlRepository = new StoredKeys(database));

        services.AddAntiforgery(forms =>
        {
            (forms.Cookie.Name, forms.Cookie.Path, forms.FormFieldName) = ("sagaledger-forms", "/_", "token");
            (forms.Cookie.SameSite, forms.Cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
        });
    }

    public static bool Covers(PathString path) => path == "/" || Pages.Any(page => path.StartsWithSegments(page));

    public static string SignInUrl(HttpRequest request) =>
        $"{SignInPath}?then={Uri.EscapeDataString(request.Path.ToUriComponent() + request.QueryString)}";

    public static string? CredentialOf(HttpContext http)
    {
        try
        {
            return http.Request.Cookies[Cookie] is { } sealedCredential
                ? Protector(http).Unprotect(sealedCredential)
                : null;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    // Lax, so that a link in an alert opens its page. No GET changes anything.
    public static void SignIn(HttpContext http, string credential) => http.Response.Cookies.Append(
        Cookie,
        Protector(http).Protect(credential, Lifetime),
        new() { HttpOnly = true, SameSite = SameSiteMode.Lax, Secure = http.Request.IsHttps });

    public static void SignOut(HttpContext http) => http.Response.Cookies.Delete(Cookie);

    private static ITimeLimitedDataProtector Protector(HttpContext http) =>
        http.RequestServices.GetDataProtector(Cookie).ToTimeLimitedDataProtector();

    // The interface is synchronous. It is called at start-up, and then about once a day.
    private sealed class StoredKeys(LedgerDatabase database) : IXmlRepository
    {
        public IReadOnlyCollection<XElement> GetAllElements() =>
            database.ListConsoleKeysAsync().GetAwaiter().GetResult().ConvertAll(XElement.Parse);

        public void StoreElement(XElement element, string friendlyName) =>
            database.AddConsoleKeyAsync(element.ToString()).GetAwaiter().GetResult();
    }
}
