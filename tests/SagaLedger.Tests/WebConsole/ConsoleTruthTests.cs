namespace SagaLedger.Tests.WebConsole;

/// <summary>Staff repeat what a page tells them, so each page must say only what is so.</summary>
public class ConsoleTruthTests : LedgerTest
{
    protected override bool InterruptsSagas => true;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Ledger.OpenAsync("ada", holding: 20_000);
        await Ledger.OpenAsync("shop");
    }

    [Fact]
    public async Task A_notice_is_shown_once_and_no_address_makes_one_up()
    {
        using var staff = new Staff(Ledger);

        Assert.Contains("Say why", await staff.DoAsync("freeze", "ada", ("reason", " ")));
        Assert.Contains("The account was frozen.", await staff.DoAsync("freeze", "ada"));
        Assert.DoesNotContain("was frozen", await staff.ReadAsync("/account?address=ada&done=freeze"));
    }

    [Theory]
    [InlineData("capture")]
    [InlineData("adjust")]
    [InlineData("void")]
    [InlineData("refund")]
    public async Task An_action_on_a_hold_that_has_changed_asks_again_and_does_nothing(string action)
    {
        using var staff = new Staff(Ledger);
        await Ledger.HoldAsync("h", "ada", "shop", 6_600);
        await Ledger.CaptureAsync("h", "1", 1_000);
        var form = await staff.AskAsync(action, "h");
        await Ledger.CaptureAsync("h", "2", 2_200);

        var again = await staff.SendAsync(form, ("amount0", "10.00"));

        Assert.Contains("since it has changed", again);
        Assert.Contains("Still held: 34.00 USD/2", again);
        Assert.Equal((16_800, 13_400), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_revert_asks_again_after_a_refund_and_a_repeated_question_keeps_what_was_typed()
    {
        using var staff = new Staff(Ledger);
        await Ledger.HoldAsync("h", "ada", "shop", 3_000);
        await Ledger.CaptureAsync("h", "1", 1_000);
        await Ledger.CaptureAsync("h", "2", 1_000);
        var (revert, capture) = (await staff.AskAsync("revert", "2"), await staff.AskAsync("capture", "h"));
        await Ledger.RefundAsync("h", "r", 1_000);

        Assert.Matches("has changed.*reverted so far: 10.00 USD/2", await staff.SendAsync(revert));
        await staff.SendAsync(capture, ("amount0", "3"));

        Assert.Equal("3", staff.Fields["amount0"]);
        Assert.Equal(1_000, await Ledger.BalanceAsync("shop"));
        Assert.Contains(
            "the refunded amount 1 is 10.00 USD/2, not 0.00 USD/2", await staff.ReadAsync("/transfer?id=h"));
    }

    [Fact]
    public async Task A_void_that_comes_second_says_who_was_first()
    {
        using var staff = new Staff(Ledger);
        await Ledger.HoldAsync("h", "ada", "shop", 100);
        var form = await staff.AskAsync("void", "h");
        (await Ledger.PostAsync("transfers/h/void?reason=Sold+out")).Expect(200);

        Assert.Matches("The hold was voided at .*Sold out.*changed nothing", await staff.SendAsync(form));
    }

    [Fact]
    public async Task Recover_tells_the_real_outcome_of_a_saga_that_was_aborted_meanwhile()
    {
        using var staff = new Staff(Ledger);
        await (await Node.StoreAsync(Ledger)).InterruptAsync([new(Payment("ada", "shop", 30), "p")]);
        var form = await staff.AskAsync("recover");
        Assert.Contains("0.30 USD/2", form.Text);
        (await Ledger.PostAsync("sagas/p/abort")).Expect(200);

        Assert.Contains("p was no longer interrupted. Rejected with ABORTED", await staff.SendAsync(form));
    }

    [Fact]
    public async Task An_interrupted_capture_counts_as_stuck_and_an_abort_names_it()
    {
        using var staff = new Staff(Ledger);
        await Ledger.HoldAsync("h", "ada", "shop", 100);
        await (await Node.StoreAsync(Ledger)).InterruptAsync([new(new CaptureHold("h"), null)]);

        await Eventually(async () => (await staff.ReadAsync("")).Contains("Stuck sagas 1"));
        Assert.Contains("(capture)", (await staff.AskAsync("abort", "h")).Text);
    }

    [Fact]
    public async Task A_payments_totals_follow_its_captures_reverts_and_refunds_that_were_taken_back()
    {
        using var staff = new Staff(Ledger);
        await Ledger.HoldAsync("h", "ada", "shop", 12_000);
        await staff.DoAsync("capture", "h", ("amount0", "90"), ("keep", "on"));
        Assert.Contains("30.00 USD/2 still held", await staff.ReadAsync("/recovery"));
        await Ledger.PostAsync("transfers/h/capture", new { captureId = "big", amounts = new[] { 3_001 } });
        await staff.DoAsync("capture", "h", ("amount0", "10"));

        await staff.DoAsync("revert", "3");
        await staff.DoAsync("refund", "h", ("amount0", "8.00"));
        var refunded = await staff.ReadAsync("/transfer?id=h");
        await staff.DoAsync("revert", "5");
        var takenBack = await staff.ReadAsync("/transfer?id=h");

        Assert.Contains("ada 120.00 USD/2 0.00 USD/2 20.00 USD/2 100.00 USD/2 18.00 USD/2 82.00 USD/2", refunded);
        Assert.Contains("Capture refused with CAPTURE_EXCEEDS_HOLD: Amount 1 is 30.01 USD/2", refunded);
        Assert.Contains("#3 reverted", refunded);
        Assert.Contains("18.00 USD/2 8.00 USD/2 90.00 USD/2", takenBack);
        Assert.Contains("8.00 USD/2 taken back", takenBack);
        Assert.Matches("Reverts #5.*Refund of h", await staff.ReadAsync("/account?address=ada"));
    }

    [Fact]
    public async Task Closing_warns_of_holds_on_their_way()
    {
        using var staff = new Staff(Ledger);
        var form = await staff.AskAsync("close", "shop");
        await Ledger.HoldAsync("h", "ada", "shop", 100);

        Assert.Matches("has changed.*Holds of 1.00 USD/2 are on their way", await staff.SendAsync(form));
    }

    [Fact]
    public async Task An_account_as_of_a_date_has_that_dates_flags_and_assets()
    {
        using var staff = new Staff(Ledger);
        var before = Timestamps.Write(DateTime.UtcNow);
        await Ledger.PostAsync("transfers", new { id = "eur", movements = new[] { Leg("world", "ada", 5, "EUR/2") } });
        await Ledger.PostAsync("accounts/ada/freeze");

        var then = await staff.ReadAsync($"/account?address=ada&asOf={before}");

        Assert.Contains("Ledger balance 200.00 USD/2", then);
        Assert.DoesNotMatch("FROZEN|EUR", then);
        Assert.DoesNotContain("Policy", await staff.ReadAsync("/account?address=ada&asOf=2001-01-01"));
    }

    [Fact]
    public async Task A_chart_has_the_true_high_and_a_statement_has_the_days_asked_for()
    {
        using var staff = new Staff(Ledger);
        var start = new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        var commands = Enumerable.Range(0, 100).Select(day => Dated(start.AddDays(day), "world", "shop", 100))
            .Append(Dated(start.AddDays(10.1), "world", "shop", 5_000_000))
            .Append(Dated(start.AddDays(10.2), "shop", "world", 5_000_000));
        (await Ledger.PostAsync("batches", new { commands })).Expect(200);

        Assert.Contains("highest 50,011.00 USD/2", await staff.ReadAsync("/account?address=shop"));
        Assert.Contains(
            "Opening balance 59.00 USD/2 , closing balance 90.00 USD/2",
            await staff.ReadAsync("/account?address=shop&from=2025-03-01&until=2025-03-31"));
        Assert.Contains(
            "Lowest 59.00 USD/2", await staff.ReadAsync("/account?address=shop&from=2025-03-01&until=2025-03-31"));
        Assert.Contains(
            "must not be after", await staff.ReadAsync("/account?address=shop&from=2025-04-01&until=2025-03-31"));

        static object Dated(DateTime timestamp, string from, string to, long amount) =>
            new { id = $"{timestamp.Ticks}", timestamp, movements = new[] { Leg(from, to, amount) } };
    }

    [Fact]
    public async Task Zeros_hide_no_money_in_the_list_of_accounts()
    {
        using var staff = new Staff(Ledger);
        var movements = "ABCDEF".SelectMany(
            asset => new[] { Leg("world", "ada", 1, $"{asset}"), Leg("ada", "world", 1, $"{asset}") });
        (await Ledger.PostAsync("transfers", new { id = "zeros", movements })).Expect(201);

        Assert.Matches("ada NoOverdraft 200.00 USD/2 .*? and 2 more assets", await staff.ReadAsync("/accounts"));
    }

    [Theory]
    [InlineData("4711", "4711-paid", "4711-held")]
    [InlineData("INV-", "4711-held", "poor")]
    [InlineData("a \"blue\" one", "4711-paid", "poor")]
    public async Task A_search_finds_the_start_of_an_id_or_reference_and_a_metadata_value(
        string text, params string[] ids)
    {
        using var staff = new Staff(Ledger);
        var (metadata, movements) = (new { item = "a \"blue\" one" }, new[] { Leg("ada", "shop", 5) });
        await Ledger.PostAsync("transfers", new { id = "4711-paid", metadata, movements });
        await Ledger.PostAsync("transfers", new { id = "4711-held", reference = "INV-1", hold = new { }, movements });
        movements = [Leg("shop", "ada", 9)];
        await Ledger.PostAsync("transfers", new { id = "poor", reference = "INV-2", metadata, movements });

        var page = await staff.ReadAsync($"/search?q={Uri.EscapeDataString(text)}");

        string[] all = ["4711-paid", "4711-held", "poor"];
        Assert.Equal(ids, all.Where(page.Contains));
    }

    [Theory]
    [InlineData("/nothing", "There is no page at this address")]
    [InlineData("-other", "Not found")]
    [InlineData("/transfers?from=2025-02-01&to=2025-01-01", "must not be after")]
    public async Task A_browser_gets_a_page_for_a_wrong_address(string page, string saying)
    {
        using var staff = new Staff(Ledger);

        Assert.Contains(saying, await staff.ReadAsync(page));
    }
}
