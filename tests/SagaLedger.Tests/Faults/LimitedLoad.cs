namespace SagaLedger.Tests.Faults;

/// <summary>One new account after another tries to pass its limit, with payments to both servers at once.</summary>
internal sealed class LimitedLoad(TestLedger[] servers) : SideLoad(pauseMilliseconds: 400)
{
    private const int MaxAmount = 100;
    private const int MaxCount = 4;

    private readonly Random random = new(7);
    private readonly Dictionary<string, (int Amount, bool IsCommitted)[]> told = [];

    public override async Task SetUpAsync()
    {
        var limit = new
        {
            accounts = new[] { "capped:" },
            asset = Usd,
            window = "lifetime",
            maxAmount = MaxAmount,
            maxCount = MaxCount,
        };
        (await servers[0].SendAsync("PUT", "limits/cap", limit)).Expect(200);
    }

    public override async Task<string> CheckAsync(string postgresUri)
    {
        var journal = (await Database.QueryAsync(postgresUri, $"""
            select address, sum(value) || ' in ' || count(*) from _default.report_journal
            where ledger = '{servers[0].Name}' and address like 'capped:%' group by 1
            """)).Select(row => row.Split('|')).ToDictionary(row => row[0], row => row[1]);

        Assert.NotEmpty(told);
        foreach (var (account, payments) in told)
        {
            var paid = payments.Where(payment => payment.IsCommitted).Select(payment => payment.Amount).ToList();
            var used = (await servers.InsistAsync(0, server => server.GetAsync($"accounts/{account}/limits"))).Data[0]!;

            Assert.True(paid.Sum() <= MaxAmount && paid.Count <= MaxCount, $"{account} passed its limit.");
            Assert.Equal($"{paid.Sum()} in {paid.Count}", journal[account]);
            Assert.Equal(journal[account], $"{used["usedAmount"]} in {used["usedCount"]}");
            Assert.All(
                payments.Where(payment => !payment.IsCommitted),
                refused => Assert.True(paid.Count == MaxCount || paid.Sum() + refused.Amount > MaxAmount));
        }

        return $"{told.Count:N0} accounts reached their limit, and none passed it";
    }

    protected override async Task StepAsync(int step)
    {
        var address = $"capped:{step}";
        var account = new { address, policy = new { type = "CappedOverdraft", floor = -1_000 } };
        (await servers.InsistAsync(step, server => server.PostAsync("accounts", account, ("Idempotency-Key", address))))
            .Expect();

        var amounts = Enumerable.Range(0, MaxCount + 2).Select(_ => random.Next(5, 50)).ToArray();
        told[address] = await AtOnce(amounts.Length, async n =>
        {
            var answer = await servers.InsistAsync(
                n, server => server.PayAsync(address, "probe", amounts[n], id: $"capped-{step}-{n}"));
            if (answer.Status != 201)
                answer.Refused(422, "LIMIT_EXCEEDED");

            return (amounts[n], answer.Status == 201);
        });
    }
}
