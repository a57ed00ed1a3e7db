using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using SagaLedger.WebConsole.Pages;

namespace SagaLedger.WebConsole;

/// <summary>
/// What an action came to, in the ledger's answer. It travels to the next page in a sealed cookie, so no address can
/// make one up, and it is shown once.
/// </summary>
/// <param name="IsGood">False if any of the outcome is other than what was asked for.</param>
public sealed record Notice(string Text, bool IsGood = true)
{
    private const string Cookie = "sagaledger-notice";
    private const int MostCookieBytes = 2_000;

    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(1);

    public static Notice? Take(Visit visit)
    {
        if (visit.IsRefresh || visit.Http.Request.Cookies[Cookie] is not { } sealedText)
            return null;

        try
        {
            var text = ProtectorFor(visit, visit.Path).Unprotect(sealedText);
            visit.Http.Response.Cookies.Delete(Cookie, OptionsFor(visit));
            return new(text[1..], IsGood: text[0] == '+');
        }
        catch (CryptographicException)
        {
            return null; // It is old, or meant for another page.
        }
    }

    /// <summary>Shows it on a page; or on one of its own, if a cookie cannot hold it.</summary>
    public async Task<IResult> ShowOnAsync(Visit visit, string page)
    {
        if (System.Text.Encoding.UTF8.GetByteCount(Text) > MostCookieBytes)
        {
            return await visit.RenderAsync<Problem>(
                parameters: [("Title", "What was done"), ("Message", Text), ("Back", page), ("IsGood", IsGood)]);
        }

        var sealedText = ProtectorFor(visit, page.Split('?', '#')[0]).Protect((IsGood ? '+' : '-') + Text, Lifetime);
        visit.Http.Response.Cookies.Append(Cookie, sealedText, OptionsFor(visit));
        return Results.Redirect(page);
    }

    private static ITimeLimitedDataProtector ProtectorFor(Visit visit, string path) =>
        visit.Http.RequestServices.GetDataProtector(Cookie, path).ToTimeLimitedDataProtector();

    private static CookieOptions OptionsFor(Visit visit) => new()
    {
        Path = visit.Root,
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = visit.Http.Request.IsHttps,
    };
}
