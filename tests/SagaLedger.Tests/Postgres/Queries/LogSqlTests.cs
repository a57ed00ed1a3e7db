namespace SagaLedger.Tests.Postgres.Queries;

public class LogSqlTests
{
    [Fact]
    public async Task Each_list_by_state_has_the_transfers_that_the_core_gives_that_state()
    {
        var node = await Node.SharedAsync();
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada", holding: 100);
        await ledger.OpenAsync("shop");
        string[] holds = ["open", "captured", "in-part", "in-two", "lowered", "voided", "raised"];
        foreach (var id in holds)
            (await ledger.HoldAsync(id, "ada", "shop", 10)).Expect(201);

        var paid = await ledger.PayAsync("ada", "shop", 5, "paid");
        await ledger.PayAsync("ada", "shop", 500, "refused");
        Answer[] steps =
        [
            await ledger.CaptureAsync("captured", "c", 10, final: true),
            await ledger.CaptureAsync("in-part", "c", 4),
            await ledger.CaptureAsync("in-two", "c1", 4),
            await ledger.CaptureAsync("in-two", "c2", 6),
            await ledger.CaptureAsync("lowered", "c", 4),
            await ledger.AdjustAsync("lowered", "a", 4),
            await ledger.AdjustAsync("raised", "a", 12),
            await ledger.PostAsync("transfers/voided/void"),
            await ledger.RefundAsync("captured", "refund", 1),
            await ledger.PostAsync(
                $"transactions/{paid.Data["transactionId"]}/revert", null, ("Idempotency-Key", "back")),
        ];
        Assert.All(steps, step => step.Expect());

        var stored = await node.StoredAsync(ledger);
        List<Transfer> byCore = [];
        foreach (var id in holds.Concat(["paid", "refused", "refund", "back"]))
            byCore.Add((await stored.Transfers.FindAsync(id))!);

        foreach (var state in Enum.GetValues<TransferState>().Cast<TransferState?>().Append(null))
        {
            var expected = byCore.Where(transfer => state is null || transfer.State == state);
            var listed = await stored.Transfers.ListAsync(state, new(100));
            var found = await stored.InSnapshotAsync(
                moment => moment.TransferSearch.ListAsync(new(new("shop"), state), new(100)));

            Assert.Equal(Ids(expected), Ids(listed.Items.Where(t => t.Terms.Movements[0].Source.Text != "world")));
            Assert.Equal(Ids(expected), Ids(found.Items));
        }

        Assert.Equal(6, byCore.Count(transfer => transfer.State == TransferState.Committed));

        static IEnumerable<string?> Ids(IEnumerable<Transfer> transfers) => transfers.Select(each => each.Id).Order();
    }
}
