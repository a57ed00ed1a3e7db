using SagaLedger.Client;
using static SagaLedger.Tests.Fixtures.LedgerShorthand;

namespace SagaLedger.Tests.ClientPackage;

public sealed class PaymentsOverHttpTests() : PaymentSuite(LedgerHome.Server);

public sealed class PaymentsInProcessTests() : PaymentSuite(LedgerHome.Application);

public abstract class PaymentSuite(LedgerHome home) : LedgerSuiteBase(home)
{
    [Fact]
    public async Task An_order_is_raised_captured_in_parts_refunded_and_found()
    {
        (await Ledger.TransferAsync(Hold("order", "ada", "shop", 50))).OrThrow();
        (await Ledger.AdjustAsync("order", new() { Amounts = [55] })).OrThrow();

        var part = await Ledger.With(new() { ExpandBalances = true })
            .CapturePartAsync("order", new([20]) { CaptureId = "1", Final = false });
        var refund = await Ledger.RefundAsync("order", new() { Amounts = [5] });

        Assert.Equal(new(20, 20) { Incoming = 35 }, part.OrThrow().Balances!["shop"][Usd]);
        Assert.Equal("order", refund.OrThrow().RefundOf);
        Assert.Equal(
            RefusalKind.RefundExceedsTransfer,
            (await Ledger.RefundAsync("order", new() { Amounts = [16] })).Refusal?.Kind);
        var held = await Ledger.SearchTransfersAsync(new() { Account = "shop", State = Client.TransferState.Held })
            .SingleAsync();
        Assert.Equal([5], held.RefundedAmounts!);
    }

    [Fact]
    public async Task A_batch_gives_a_result_for_each_command_and_a_statement_goes_past_its_first_page()
    {
        var payments = Enumerable.Repeat(
            new Client.SubmitTransfer("") { Movements = [new("world", "cy", Usd, 1)] }, 600);
        var open = new Client.OpenAccount("", "cy") { Assets = [Usd] };

        var done = await Ledger.BatchAsync(new() { Atomic = true, Commands = [open, .. payments] });
        var refused = await Ledger.BatchAsync(new() { Commands = [open] });
        var statement = (await Ledger.GetStatementAsync("cy", new(Usd))).OrThrow();

        Assert.Equal(
            ("cy", Client.TransferState.Committed),
            (done.OrThrow()[0].Account!.Address, done.Value![1].Transfer!.State));
        Assert.Equal((RefusalKind.AccountExists, 409), (refused.Refusal!.Kind, refused.Value![0].Status));
        Assert.Equal((0, 600), ((int)statement.Opening, (int)statement.Closing));
        Assert.Equal(Enumerable.Range(1, 600), await statement.Lines.Select(line => (int)line.Balance).ToListAsync());
    }

    [Fact]
    public async Task A_batch_that_is_sent_again_after_its_hold_has_lapsed_does_not_succeed()
    {
        var hold = new Client.SubmitTransfer("") { Id = "h", Hold = new(), Movements = [new("ada", "shop", Usd, 1)] };
        (await Ledger.BatchAsync(new() { Commands = [hold] })).OrThrow();
        (await Ledger.VoidAsync("h")).OrThrow();

        var again = await Ledger.BatchAsync(new() { Commands = [hold] });

        Assert.Equal((RefusalKind.HoldSettled, 409), (again.Refusal!.Kind, again.Value![0].Status));
        Assert.True((await Ledger.BatchAsync(new() { Commands = [hold, new Client.VoidHold("", "h")] })).Succeeded);
    }

    [Fact]
    public async Task A_schema_is_inserted_once_and_gives_accounts_its_defaults()
    {
        var schema = JsonNode.Parse("""{"chart": {"cy": {".metadata": {"tier": {"default": "basic"}}}}}""")!.AsObject();

        Assert.Equal("v1", (await Ledger.InsertSchemaAsync("v1", schema)).OrThrow());

        Assert.Equal("SCHEMA_ALREADY_EXISTS", (await Ledger.InsertSchemaAsync("v1", schema)).Refusal!.Code);
        Assert.True(JsonNode.DeepEquals(schema["chart"], (await Ledger.GetSchemaAsync("v1")).OrThrow()["chart"]));
        Assert.Equal(RefusalKind.NotFound, (await Ledger.GetSchemaAsync("v2")).Refusal!.Kind);
        var opened = await Ledger.With(new() { SchemaVersion = "v1" }).OpenAccountAsync(new("cy"));
        Assert.Contains("tier", opened.OrThrow().Metadata.Keys);
    }

    [Fact]
    public async Task Limits_are_set_listed_and_refuse_with_a_kind_of_their_own()
    {
        var total = new Client.Limit { Asset = Usd, Window = "lifetime", MaxAmount = 5 };
        (await Ledger.SetLimitAsync("shared", total with { Accounts = ["ada"] })).OrThrow();
        (await Ledger.UpdateAccountAsync(
            "ada", new() { Limits = new Dictionary<string, Client.Limit?> { ["own"] = total } })).OrThrow();
        (await Ledger.TransferAsync(Pay("ada", "shop", 4))).OrThrow();

        Assert.Equal(RefusalKind.LimitExceeded, (await Ledger.TransferAsync(Pay("ada", "shop", 2))).Refusal?.Kind);
        Assert.Equal("shared", (await Ledger.ListLimitsAsync().SingleAsync()).Name);
        Assert.Equal(
            ["own 1", "shared 1"],
            (await Ledger.GetAccountLimitsAsync("ada")).OrThrow()
                .Select(used => $"{used.Name} {used.RemainingAmount}"));
    }

    [Fact]
    public async Task Periods_and_reasons_are_kept_and_only_a_ledger_in_process_names_an_actor()
    {
        var newYear = new DateTimeOffset(2021, 1, 1, 0, 0, 0, TimeSpan.Zero);
        (await Ledger.ClosePeriodAsync(newYear)).OrThrow();

        var late = await Ledger.TransferAsync(Pay("ada", "shop", 1) with { Timestamp = newYear.AddDays(-1) });
        var frozen = await Ledger.With(new() { Reason = "Fraud" }).FreezeAsync("ada");
        var named = await Ledger.With(new() { Actor = "ops" }).UnfreezeAsync("ada");

        Assert.Equal(newYear, (await Ledger.GetPeriodAsync()).OrThrow().ClosedBefore);
        Assert.Equal(RefusalKind.PeriodClosed, late.Refusal?.Kind);
        Assert.Equal("Fraud", frozen.OrThrow().Reason);
        Assert.Equal(Ledger is LedgerClient ? "VALIDATION" : "ops", named.Refusal?.Code ?? named.Value!.Actor);
        Assert.Null((await Ledger.ClosePeriodAsync(null)).OrThrow().ClosedBefore);
    }
}
