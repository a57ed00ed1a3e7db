using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace SagaLedger.Tests.WebConsole;

/// <summary>One tab of the installed Chromium, which may reach the server under test and nothing else.</summary>
public sealed class Browser : IAsyncDisposable
{
    private static readonly Lazy<Task<IBrowser>> Chromium = new(LaunchAsync);

    private Browser(IPage page) => Page = page;

    public IPage Page { get; }

    /// <summary>Script errors, breaches of the content security policy, and requests to other hosts.</summary>
    public ConcurrentQueue<string> Complaints { get; } = [];

    public static async Task<Browser> OpenAsync(Uri server, string path)
    {
        var context = await (await Chromium.Value).NewContextAsync(new() { BaseURL = server.ToString() });
        context.SetDefaultTimeout(30_000);
        var browser = new Browser(await context.NewPageAsync());
        await context.RouteAsync(url => !url.StartsWith(server.ToString(), StringComparison.Ordinal), route =>
        {
            browser.Complaints.Enqueue($"It asked for {route.Request.Url}");
            return route.AbortAsync();
        });

        browser.Page.PageError += (_, error) => browser.Complaints.Enqueue(error);
        browser.Page.Console += (_, message) =>
        {
            if (message.Text.Contains("Content Security Policy", StringComparison.Ordinal))
                browser.Complaints.Enqueue(message.Text);
        };

        await browser.Page.GotoAsync(path);
        return browser;
    }

    public Task FollowAsync(string link) =>
        Page.GetByRole(AriaRole.Link, new() { Name = link, Exact = true }).First.ClickAsync();

    public Task PressAsync(string button) =>
        Page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    /// <summary>Answers an action's question, with a reason.</summary>
    public async Task ConfirmAsync(string button)
    {
        await Page.GetByLabel("Reason").FillAsync("Asked by phone");
        await PressAsync(button);
    }

    public async Task SearchAsync(string text)
    {
        await Page.WaitForLoadStateAsync();
        await Page.Keyboard.PressAsync("/");
        await Page.Keyboard.InsertTextAsync(text);
        await Page.Keyboard.PressAsync("Enter");
        await Page.WaitForURLAsync(_ => true);
    }

    public async Task SeesAsync(params string[] texts)
    {
        foreach (var text in texts)
            await Assertions.Expect(Page.Locator("body")).ToContainTextAsync(text, new() { Timeout = 30_000 });
    }

    /// <summary>Checks the page in light, in dark and at phone width, and keeps a picture of each.</summary>
    public async Task InspectAsync(string name)
    {
        await Page.WaitForLoadStateAsync();
        foreach (var (look, scheme, width) in
            new[]
            {
                ("phone", ColorScheme.Light, 375),
                ("dark", ColorScheme.Dark, 1280),
                ("light", ColorScheme.Light, 1280),
            })
        {
            await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await Page.SetViewportSizeAsync(width, 800);
            var path = Repository.PathOf($"artifacts/screenshots/{name}-{look}.png");
            await Page.ScreenshotAsync(new() { Path = path, FullPage = true, Caret = ScreenshotCaret.Initial });

            Assert.InRange(await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"), 0, width);
            Assert.Empty(await Page.EvaluateAsync<string[]>("""
                [...document.querySelectorAll("main .money, main .button, main button")]
                    .filter(shown => shown.getBoundingClientRect().right > innerWidth).map(shown => shown.textContent)
                """));

            // The two other looks cover these colours and this width.
            if (look == "light")
                break;

            Assert.Empty(
                from violation in (await Page.RunAxe()).Violations
                where violation.Impact is "serious" or "critical"
                select $"{name}, {look}: {violation.Id} at {violation.Nodes[0].Html}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Page.Context.CloseAsync();
        Assert.Empty(Complaints);
    }

    private static async Task<IBrowser> LaunchAsync()
    {
        string[] places = ["/usr/bin/chromium", "/Applications/Chromium.app/Contents/MacOS/Chromium"];
        var playwright = await Playwright.CreateAsync();
        var chromium = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Environment.GetEnvironmentVariable("SAGALEDGER_TEST_CHROMIUM")
                ?? places.First(File.Exists),
        });

        Servers.AtEnd(async () =>
        {
            await chromium.CloseAsync();
            playwright.Dispose();
        });

        return chromium;
    }
}
