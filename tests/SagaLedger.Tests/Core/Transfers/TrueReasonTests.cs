namespace SagaLedger.Tests.Core.Transfers;

public class TrueReasonTests : LedgerTest
{
    [Fact]
    public async Task A_payment_that_emptied_the_wallet_is_a_conflict_when_it_is_sent_again()
    {
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("shop");
        var legs = new[] { Leg("ada", "shop", 100) };
        var script = new { plain = "send [USD/2 100] (source = @ada destination = @shop)" };
        (await Ledger.PostAsync("transfers", new { reference = "rent", movements = legs })).Expect(201);

        (await Ledger.PostAsync("transfers", new { reference = "rent", movements = legs })).Refused(422, "CONFLICT");
        (await Ledger.PostAsync("transactions", new { reference = "rent", postings = legs })).Refused(409, "CONFLICT");
        (await Ledger.PostAsync("transactions", new { reference = "rent", script })).Refused(409, "CONFLICT");
    }

    [Fact]
    public async Task A_leg_of_zero_needs_no_open_account()
    {
        await AtOnce(2, i => Ledger.OpenAsync($"payer:{i}", holding: 100));
        await AtOnce(2, i => Ledger.OpenAsync($"payee:{i}"));
        var legs = new[] { Leg("payer:0", "payee:0", 9), Leg("payer:1", "payee:1", 1) };
        (await Ledger.PostAsync("transfers", new { id = "order", hold = new { }, movements = legs })).Expect(201);
        (await Ledger.PostAsync("accounts/payee:1/close")).Expect();
        (await Ledger.PostAsync("accounts/payer:1/freeze")).Expect();

        (await Ledger.PostAsync("transfers/order/capture", new { amounts = new[] { 9, 0 } })).Expect(200);

        Assert.Equal(
            ((9, 9), (100, 100)), (await Ledger.BalancesAsync("payee:0"), await Ledger.BalancesAsync("payer:1")));
        (await Ledger.PostAsync("transactions", new { postings = new[] { Leg("world", "payee:1", 0) } })).Expect(200);
    }
}
