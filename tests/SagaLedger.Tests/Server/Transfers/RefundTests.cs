namespace SagaLedger.Tests.Server.Transfers;

public class RefundTests : ShopTest
{
    [Fact]
    public async Task Refunds_together_never_pass_what_was_paid()
    {
        await Ledger.PayAsync("world", "shop", 5_000);
        await Ledger.PayAsync("ada", "shop", 600, id: "sale");

        var refund = (await Ledger.RefundAsync("sale", "r1", 200)).Expect(201).Data;

        Assert.Equal("sale", refund["refundOf"]!.ToString());
        AssertJson(
            """[{"source": "shop", "destination": "ada", "asset": "USD/2", "amount": 200}]""", refund["movements"]);
        Assert.True((await Ledger.RefundAsync("sale", "r1", 200)).Expect(201).IsReplay);
        (await Ledger.RefundAsync("sale", "r1", 201)).Refused(409, "ID_REUSED");
        (await Ledger.RefundAsync("sale", "r2", 401)).Refused(422, "REFUND_EXCEEDS_TRANSFER", "400 is left");
        (await Ledger.PostAsync("transactions/3/revert?force=true")).Refused(400, "ALREADY_REVERT");
        (await Ledger.RefundAsync("sale", "r3")).Expect(201);
        (await Ledger.RefundAsync("sale", "r4")).Refused(422, "REFUND_EXCEEDS_TRANSFER");
        Assert.Equal(["r4", "r2"], (await Ledger.GetAsync("transfers?account=ada&state=Rejected")).Rows.Column("id"));
        AssertJson("[600]", (await Ledger.GetAsync("transfers/sale")).Data["refundedAmounts"]);
        AssertJson("[600]", (await Ledger.PayAsync("ada", "shop", 600, id: "sale")).Data["refundedAmounts"]);
        Assert.Equal(1_000, await Ledger.BalanceAsync("ada"));
    }

    [Fact]
    public async Task A_revert_counts_as_a_refund_of_its_whole_transaction()
    {
        await Ledger.HoldAsync("order", "ada", "shop", 500);
        await Ledger.CaptureAsync("order", "1", 100);
        await Ledger.CaptureAsync("order", "2", 300);

        (await Ledger.RefundAsync("order", "r1", 150)).Expect(201);
        (await Ledger.PostAsync("transactions/3/revert")).Refused(400, "ALREADY_REVERT");
        (await Ledger.PostAsync("transactions/2/revert")).Expect(201);

        AssertJson("[250]", (await Ledger.GetAsync("transfers/order")).Data["refundedAmounts"]);
        (await Ledger.RefundAsync("order", "r2", 151)).Refused(422, "REFUND_EXCEEDS_TRANSFER");
    }

    [Fact]
    public async Task Only_what_was_moved_can_be_refunded()
    {
        await Ledger.HoldAsync("open", "ada", "shop", 5);
        await Ledger.PayAsync("ada", "shop", 9_999, id: "refused");
        await Ledger.CaptureAsync("open", "1", 1);
        var key = (await Ledger.GetAsync("logs")).Rows[0]!["idempotencyKey"]!.ToString();

        (await Ledger.RefundAsync("open", "r1", 2)).Refused(422, "REFUND_EXCEEDS_TRANSFER");
        (await Ledger.RefundAsync("refused", "r2")).Refused(422, "REFUND_EXCEEDS_TRANSFER");
        (await Ledger.RefundAsync("nothing", "r3")).Refused(404, "NOT_FOUND");
        (await Ledger.RefundAsync(Uri.EscapeDataString(key), "r4")).Refused(404, "NOT_FOUND");
    }
}
