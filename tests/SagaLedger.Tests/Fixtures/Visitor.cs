using System.Net;
using System.Text.RegularExpressions;

namespace SagaLedger.Tests.Fixtures;

/// <summary>As much of a browser as signing in to the console takes.</summary>
public sealed partial class Visitor : IDisposable
{
    private readonly Api api;

    public Visitor(Uri address) =>
        api = new(address, new SocketsHttpHandler { AllowAutoRedirect = false, CookieContainer = Cookies });

    public CookieContainer Cookies { get; } = new();

    public Task SignInAsync(string prefix, string credential) => SubmitAsync(prefix, "", credential);

    public Task SignOutAsync(string prefix) => SubmitAsync(prefix, "/leave", credential: "");

    public async Task<int> StatusAsync(string path) => (await api.GetAsync(path)).Status;

    public void Dispose() => api.Dispose();

    private async Task SubmitAsync(string prefix, string action, string credential)
    {
        var page = await api.GetAsync($"{prefix}/_/console/sign-in");
        using var form = new FormUrlEncodedContent(
            [new("token", Token().Match(page.Text).Groups[1].Value), new("credential", credential)]);
        (await api.PostAsync($"{prefix}/_/console/sign-in{action}", form)).Expect(302);
    }

    [GeneratedRegex("name=\"token\" value=\"(.*?)\"")]
    private static partial Regex Token();
}
