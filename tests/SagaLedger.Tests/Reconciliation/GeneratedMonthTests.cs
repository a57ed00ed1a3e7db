using SagaLedger.Tests.Reconciliation.Matching;
using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.Reconciliation;

/// <summary>Two servers share one database.</summary>
public class GeneratedMonthTests
{
    [Fact]
    public async Task Two_servers_that_get_overlapping_files_at_once_end_where_the_model_does()
    {
        await using var one = await Node.StartAsync(options => options with { IsWorker = false });
        await using var other = await Node.StartAsync(options => options with { IsWorker = false }, one.PostgresUri);
        for (var seed = 0; seed < 2; seed++)
        {
            var bank = await new TestBank(await one.Api.NewLedgerAsync()).OpenAsync();
            await RunMonthAsync(new(seed), bank, bank with { Ledger = bank.Ledger with { Api = other.Api } });
        }
    }

    private static async Task RunMonthAsync(Random random, TestBank bank, TestBank elsewhere)
    {
        var (lines, planned) = MatchingModel.Month(random, items: 48);
        lines.Insert(0, new(1, 1_000_000, "Capital"));
        var stages = planned.Select(each => each with { IsReverted = false }).ToLookup(_ => random.Next(4) == 0);

        // The files come before any booking, so that which of them is first decides nothing.
        var (early, late) = (lines.FindAll(line => line.Day <= 20), lines.FindAll(line => line.Day >= 10));
        var uploads = await Task.WhenAll(
            bank.UploadAsync(Mt940(0, [.. early])),
            elsewhere.UploadAsync(Csv(late)),
            elsewhere.UploadAsync(Mt940(0, [.. early])),
            bank.UploadAsync(Mt940(lines.Where(line => line.Day < 10).Sum(line => line.Amount), [.. late])));
        Assert.Equal(lines.Count, uploads.Sum(upload => upload.Added));

        List<ModelTransaction> booked = [];
        List<(Booked Line, long Transaction)> expected = [];
        foreach (var stage in stages)
        {
            foreach (var each in stage)
                booked.Add(each with { Id = await bank.BookAsync(each.Day, each.Amount, each.Name) });
            await Task.WhenAll(bank.FiguresAsync(method: "POST"), elsewhere.UploadAsync(Csv(late)));

            var pairs = MatchingModel.Match(lines, booked, expected.Select(pair => pair.Transaction).ToHashSet());
            expected.AddRange(pairs.Select(pair => (lines[pair.Key], pair.Value)));
            lines = [.. lines.Where((_, place) => !pairs.ContainsKey(place))];
        }

        var matched = (await bank.ListAsync("bank-lines", "&status=matched"))
            .Select(line => ((long)line!["transactionIds"]![0]!, $"{line["date"]}", $"{line["text"]}"));
        Assert.NotEmpty(expected);
        Assert.Equal(
            expected.Select(pair => (pair.Transaction, Day(pair.Line.Day), pair.Line.Text)).Order(),
            matched.Order());
        foreach (var day in new[] { 2, 10, 15, 21, 40 })
            Assert.Equal(0, (await elsewhere.FiguresAsync(beforeDay: day)).Unexplained);

        var open =
            (await bank.ListAsync("bank-lines", "&status=open")).Single(line => $"{line!["text"]}" == "Capital")!;
        var (first, second) = (await bank.BookAsync(1, 1_000_000), await bank.BookAsync(1, 1_000_000));
        var race = await Task.WhenAll(
            bank.MatchAsync([(long)open["id"]!], first), elsewhere.MatchAsync([(long)open["id"]!], second));
        Assert.Equal([201, 409], race.Select(answer => answer.Status).Order());
    }
}
