using System.Net;
using System.Text.RegularExpressions;

namespace SagaLedger.Tests.WebConsole;

/// <summary>An action's question: its words, and its form as it was drawn.</summary>
public sealed record AskedForm(string Text, Dictionary<string, string> Fields);

/// <summary>Reads one ledger's pages as text, and sends their forms, where a test needs no browser.</summary>
public sealed partial class Staff(TestLedger ledger) : IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { CookieContainer = new() })
    {
        BaseAddress = ledger.Api.Address,
        DefaultRequestHeaders = { { "Accept", "text/html,application/xhtml+xml" } },
    };

    private string html = "";

    /// <summary>The fields of the last page's forms.</summary>
    public Dictionary<string, string> Fields => Input().Matches(html).DistinctBy(input => input.Groups[1].Value)
        .ToDictionary(input => input.Groups[1].Value, input => WebUtility.HtmlDecode(input.Groups[2].Value));

    public async Task<string> ReadAsync(string page) =>
        await TextOfAsync(await http.GetAsync($"/_/console/ledgers/{ledger.Name}{page}"));

    /// <summary>The target of the last page's first link to an action.</summary>
    public string TargetOf(string action) => html.Split($"action={action}&amp;target=")[1].Split('"')[0];

    public async Task<AskedForm> AskAsync(string action, string target = "") =>
        new(await ReadAsync($"/actions?action={action}&target={target}"), Fields);

    public async Task<string> SendAsync(AskedForm form, params (string Name, string Value)[] typed)
    {
        var fields = new Dictionary<string, string>(form.Fields) { ["reason"] = "Asked by phone" };
        foreach (var (name, value) in typed)
            fields[name] = value;

        using var body = new FormUrlEncodedContent(fields);
        return await TextOfAsync(await http.PostAsync($"/_/console/ledgers/{ledger.Name}/actions", body));
    }

    public async Task<string> DoAsync(string action, string target, params (string, string)[] typed) =>
        await SendAsync(await AskAsync(action, target), typed);

    public void Dispose() => http.Dispose();

    private async Task<string> TextOfAsync(HttpResponseMessage answer)
    {
        Assert.Equal("text/html", answer.Content.Headers.ContentType?.MediaType);
        html = await answer.Content.ReadAsStringAsync();
        return WebUtility.HtmlDecode(Markup().Replace(html, " "));
    }

    [GeneratedRegex(@"<input [^>]*?name=""(\w+)"" value=""([^""]*)""")]
    private static partial Regex Input();

    [GeneratedRegex(@"(<[^>]*>|\s)+")]
    private static partial Regex Markup();
}
