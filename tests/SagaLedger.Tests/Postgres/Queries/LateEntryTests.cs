namespace SagaLedger.Tests.Postgres.Queries;

public class LateEntryTests
{
    private static readonly DateTime Start = new(2025, 3, 1, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public async Task Past_balances_are_right_on_both_releases_whichever_wrote_the_late_entries()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var old = await NodeProcess.StartReleasedAsync(2, "serve", "--postgres-uri", uri);
        var onOld = await old.Api.NewLedgerAsync();
        await onOld.OpenAsync("ada");
        var random = new Random(7);
        List<(DateTime At, int Amount)> paid = [];
        await PayAsync(onOld, 10);

        await using var node = await Node.StartAsync(options => options, uri);
        var onNew = onOld with { Api = node.Api };
        foreach (var (writer, count) in new[] { (onNew, 30), (onOld, 10), (onNew, 80), (onOld, 10) })
            await PayAsync(writer, count);

        foreach (var at in paid.Select(payment => payment.At).Distinct())
        {
            var expected = paid.Where(payment => payment.At <= at).Sum(payment => payment.Amount);
            foreach (var reader in new[] { onOld, onNew })
            {
                var past = await reader.GetAsync($"accounts/ada/balances?pit={at:O}");
                Assert.Equal(expected, (int)past.Data[Usd]!["ledger"]!);
            }
        }

        var kinds = "select distinct is_unsummed::text from _default.dated_entries where is_late order by 1";
        Assert.Equal(["false", "true"], await Database.QueryAsync(uri, kinds));
        await node.AssertSoundAsync(onNew);

        async Task PayAsync(TestLedger ledger, int count)
        {
            for (var i = 0; i < count; i++)
            {
                var (at, amount) = (Start.AddMinutes(17 * random.Next(40)), random.Next(1, 1_000));
                var movements = new[] { Leg("world", "ada", amount) };
                (await ledger.PostAsync("transfers", new { movements, timestamp = at })).Expect(201);
                paid.Add((at, amount));
            }
        }
    }
}
