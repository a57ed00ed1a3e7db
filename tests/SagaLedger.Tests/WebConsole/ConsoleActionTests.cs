using SagaLedger.Tests.RabbitMq;

namespace SagaLedger.Tests.WebConsole;

[Collection(nameof(Browser))]
public class ConsoleActionTests : LedgerTest
{
    private string Home => $"/_/console/ledgers/{Ledger.Name}";

    protected override bool InterruptsSagas => true;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Ledger.OpenAsync("ada", holding: 10_000);
        await Ledger.OpenAsync("shop");
    }

    [Fact]
    public async Task An_account_is_frozen_unfrozen_and_closed()
    {
        await using var browser = await Browser.OpenAsync(Api.Address, $"{Home}/account?address=shop");

        foreach (var (link, button) in
            new[] { ("Freeze", "Freeze"), ("Unfreeze", "Unfreeze"), ("Close", "Close for good") })
        {
            await browser.FollowAsync(link);
            await browser.ConfirmAsync(button);
        }

        await browser.SeesAsync("The account was closed.", "Set FROZEN", "Cleared FROZEN", "Set CLOSED");
        await browser.Page.GotoAsync($"{Home}/actions?action=close&target=ada");
        await browser.ConfirmAsync("Close for good");
        await browser.SeesAsync("ACCOUNT_NOT_EMPTY");
    }

    [Fact]
    public async Task A_hold_is_captured_in_part_or_voided()
    {
        await Ledger.HoldAsync("first", "ada", "shop", 2_500);
        await Ledger.HoldAsync("second", "ada", "shop", 100);
        await using var browser = await Browser.OpenAsync(Api.Address, $"{Home}/transfer?id=first");

        await browser.FollowAsync("Capture");
        await browser.Page.Locator("[name=amount0]").FillAsync("19.9");
        await browser.InspectAsync("confirm");
        await browser.ConfirmAsync("Capture");
        await browser.SeesAsync("The hold was captured.");
        await browser.SearchAsync("second");
        await browser.FollowAsync("Void");
        await browser.ConfirmAsync("Void");

        await browser.SeesAsync("The hold was voided.");
        Assert.Equal((8_010, 8_010), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_revert_that_is_submitted_twice_happens_once()
    {
        await Ledger.PayAsync("ada", "shop", 300, id: "wrong");
        await using var browser = await Browser.OpenAsync(Api.Address, $"{Home}/transfer?id=wrong");
        await browser.FollowAsync("Revert");
        await browser.SeesAsync("move this money back");
        await browser.Page.GetByLabel("Reason").FillAsync("Asked by phone");

        var first = await browser.Page.EvaluateAsync<string>("""
            (form => fetch(form.getAttribute("action"),
                { method: "POST", body: new URLSearchParams(new FormData(form)) }))
              (document.querySelector("main form")).then(answer => answer.text())
            """);
        await browser.ConfirmAsync("Revert");

        Assert.Contains("The transaction was reverted.", first);
        await browser.SeesAsync("The transaction was reverted.");
        Assert.Equal(3, (await Ledger.GetAsync("transactions")).Rows.Count);
    }

    [Fact]
    public async Task A_stuck_saga_is_recovered_or_aborted()
    {
        var store = await Node.StoreAsync(Ledger);
        await using var browser = await Browser.OpenAsync(Api.Address, Home);

        foreach (var (id, action) in new[] { ("kept", "Recover"), ("dropped", "Abort") })
        {
            await store.InterruptAsync([new(Payment("ada", "shop", 30), id)]);
            await Eventually(async () => (await Api.GetAsync($"{Home}/recovery")).Text.Contains(id));
            await browser.FollowAsync("Recovery");
            await browser.FollowAsync(action == "Abort" ? $"Abort {id}" : action);
            await browser.SeesAsync($"{id} would");
            await browser.ConfirmAsync(action);
            await browser.SeesAsync($"{id} was", "No write is interrupted.");
        }

        Assert.Equal(("Committed", "Rejected"), (await Ledger.StateAsync("kept"), await Ledger.StateAsync("dropped")));
    }

    [Fact]
    public async Task A_typing_mistake_returns_the_form_as_it_was_filled_in()
    {
        await Ledger.HoldAsync("h", "ada", "shop", 4_500);
        await using var browser = await Browser.OpenAsync(Api.Address, $"{Home}/actions?action=capture&target=h");

        foreach (var (typed, message) in new[]
        {
            ("4,50", "Write a number such as 12.50"), ("45.01", "Amount 1 is 45.01 USD/2, but 45.00 USD/2 is held."),
        })
        {
            await browser.Page.Locator("[name=amount0]").FillAsync(typed);
            await browser.ConfirmAsync("Capture");

            Assert.Contains(message, await browser.Page.InnerTextAsync("#amount0-mistake"));
            Assert.Equal(typed, await browser.Page.InputValueAsync("[name=amount0]"));
            Assert.Equal("Asked by phone", await browser.Page.InputValueAsync("[name=reason]"));
        }

        await browser.InspectAsync("mistake");
    }

    [Fact]
    public async Task Long_names_stay_whole_and_push_nothing_out_of_view()
    {
        var address = $"users:{Guid.NewGuid():N}:{new string('w', 150)}:main";
        var id = new string('i', 200);
        await Ledger.OpenAsync(address, holding: 999_999_999_999);
        await Ledger.HoldAsync(id, address, "shop", 123_456_789_012);
        await using var browser = await Browser.OpenAsync(Api.Address, Home);

        foreach (var page in new[]
        {
            "/accounts", "/transfers", "/search?q=iii", $"/account?address={address}", $"/transfer?id={id}",
            $"/actions?action=adjust&target={id}",
        })
        {
            await browser.Page.GotoAsync(Home + page);
            await browser.SeesAsync(address);
            await browser.InspectAsync($"long{page.Split('?')[0].Replace('/', '-')}");
        }
    }

    [Fact]
    public async Task The_overview_keeps_its_focus_greys_when_the_server_is_silent_and_recovers()
    {
        await using var browser = await Browser.OpenAsync(Api.Address, Home);
        await browser.Page.Locator("#live td a").First.FocusAsync();
        var focused = await browser.Page.EvaluateAsync<string>("document.activeElement.href");

        await Ledger.PayAsync("ada", "shop", 1, id: "newer");
        await browser.SeesAsync("newer");
        Assert.Equal(focused, await browser.Page.EvaluateAsync<string>("document.activeElement.href"));

        await browser.Page.RouteAsync($"**{Home}", _ => Task.CompletedTask);
        await browser.SeesAsync("What follows is out of date");
        await browser.Page.WaitForSelectorAsync("#live.old");
        await browser.Page.UnrouteAsync($"**{Home}");
        await browser.Page.WaitForSelectorAsync("#live:not(.old)");
    }

    [Fact]
    public async Task A_form_without_its_token_does_nothing()
    {
        using var form = new FormUrlEncodedContent([new("action", "freeze"), new("target", "ada"), new("key", "k")]);

        var refused = (await Api.PostAsync($"{Home}/actions", form)).Expect(400);

        Assert.StartsWith("default-src 'none'", refused.Header("Content-Security-Policy"));
        Assert.Empty((await Ledger.GetAsync("accounts/ada")).Data["flags"]!.AsArray());
    }
}

public class ConsoleErrorQueueTests : BrokerTest
{
    [Fact]
    public async Task A_failed_command_is_replayed_once_its_cause_is_mended()
    {
        await Rabbit.SendAsync(new { ledger = "late", id = "early", movements = new[] { Leg("world", "ada", 5) } });
        await FailedCommandsAsync(1);
        var late = await Node.Api.NewLedgerAsync(name: "late");
        await late.OpenAsync("ada");
        await using var browser = await Browser.OpenAsync(Node.Api.Address, "/_/console/ledgers/late/recovery");

        await browser.InspectAsync("error-queue");
        await browser.FollowAsync("Replay");
        await browser.ConfirmAsync("Send again");

        await browser.SeesAsync("early for the ledger late was sent again");
        await Eventually(async () => await late.StateAsync("early") == "Committed");
    }

    [Fact]
    public async Task The_queue_is_counted_filtered_and_paged_and_a_double_click_says_what_was_done()
    {
        var movements = new[] { Leg("world", "ada", 5) };
        for (var i = 0; i < 52; i++)
            await Rabbit.SendAsync(new { ledger = "gone", id = $"c{i}.", movements });
        await FailedCommandsAsync(52);
        using var staff = new Staff(await Node.Api.NewLedgerAsync());

        Assert.Contains("Error queue, of all ledgers 52", await staff.ReadAsync(""));
        Assert.Contains("52 commands", await staff.ReadAsync("/recovery"));
        Assert.Equal(2, (await staff.ReadAsync("/recovery?errors.after=50")).Split("Discard").Length - 1);
        Assert.Contains("1 command ", await staff.ReadAsync("/recovery?failed=c51."));

        var form = await staff.AskAsync("discard", staff.TargetOf("discard"));
        Assert.Contains("0.05 USD/2", form.Text);
        Assert.Contains("c51. for the ledger gone was discarded", await staff.SendAsync(form));
        Assert.Contains("c51. for the ledger gone was discarded", await staff.SendAsync(form));
        Assert.Contains("51 commands", await staff.ReadAsync("/recovery"));
    }
}
