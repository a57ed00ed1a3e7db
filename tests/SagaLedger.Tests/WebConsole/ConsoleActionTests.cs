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
            await browser.PressAsync(button);
        }

        await browser.SeesAsync("The account was closed.", "Set FROZEN", "Cleared FROZEN", "Set CLOSED");
        await browser.Page.GotoAsync($"{Home}/actions?action=close&target=ada");
        await browser.PressAsync("Close for good");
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
        await browser.PressAsync("Capture");
        await browser.SeesAsync("The hold was captured.");
        await browser.SearchAsync("second");
        await browser.FollowAsync("Void");
        await browser.PressAsync("Void");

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

        var first = await browser.Page.EvaluateAsync<string>("""
            (form => fetch(form.getAttribute("action"),
                { method: "POST", body: new URLSearchParams(new FormData(form)) }))
              (document.querySelector("main form")).then(answer => answer.text())
            """);
        await browser.PressAsync("Revert");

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
            await browser.PressAsync(action);
            await browser.SeesAsync("No saga is interrupted.");
        }

        Assert.Equal(("Committed", "Rejected"), (await Ledger.StateAsync("kept"), await Ledger.StateAsync("dropped")));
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
        await browser.PressAsync("Send again");

        await Eventually(async () => await late.StateAsync("early") == "Committed");
    }
}
