namespace SagaLedger.Tests.Faults;

/// <summary>
/// The bank reports the shop's orders, often before the ledger has them. Each file overlaps the one before, and goes to
/// both servers at once.
/// </summary>
internal sealed class StatementLoad(TestLedger[] servers, OutboxLoad shop) : SideLoad(pauseMilliseconds: 1_000)
{
    private const string Account = "accounts/world";
    private const int Overlap = 3;

    private int reported;

    // The account that mirrors the bank must exist before the first file comes.
    public override async Task SetUpAsync() => (await servers[0].PostAsync(
        "transfers", new { movements = new[] { Leg("world", "probe", 1, "EUR/2") } })).Expect(201);

    /// <summary>It comes after the shop's own check, which waits until the ledger has every order.</summary>
    public override async Task<string> CheckAsync(string postgresUri)
    {
        await StepAsync(0);
        var result = await servers.InsistAsync(0, server => server.PostAsync($"{Account}/reconciliation?asset={Usd}"));
        var lines = await servers[0].ListAllAsync($"{Account}/bank-lines?asset={Usd}&pageSize=100");
        var booked = await Database.QueryAsync(postgresUri, $"""
            select value, transaction_id from _default.report_journal
            where ledger = '{servers[0].Name}' and address = 'till' order by value
            """);

        Assert.Equal(shop.Orders, lines.Count);
        Assert.Equal(
            booked,
            lines.OrderBy(line => (long)line!["amount"]!)
                .Select(line => $"{line!["amount"]}|{string.Join(',', line["transactionIds"]?.AsArray() ?? [])}"));
        Assert.Equal((0, 0), ((int)result.Data["openAtBank"]!["count"]!, (int)result.Data["openInLedger"]!["count"]!));
        return $"{lines.Count:N0} bank lines were stored and matched once each";
    }

    protected override async Task StepAsync(int step)
    {
        var (first, last) = (Math.Max(1, reported + 1 - Overlap), shop.Orders);
        if (last == reported)
            return;

        var file = "date,amount,text\n" + string.Concat(
            from order in Enumerable.Range(first, last + 1 - first)
            let amount = OutboxLoad.AmountOf(order)
            select $"{OutboxLoad.Day},{amount / 100}.{amount % 100},Card payment\n");

        var answers = await AtOnce(
            servers.Length,
            n => servers.InsistAsync(n, server => server.PostAsync($"{Account}/bank-statements?asset={Usd}", file)));
        Assert.All(answers, answer => answer.Expect(201));
        reported = last;
    }
}
