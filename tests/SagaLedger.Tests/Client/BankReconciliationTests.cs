using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Client;
using SagaLedger.Reconciliation.Files;
using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.ClientPackage;

public partial class BankReconciliationTests
{
    private static readonly byte[] File = Encoding.UTF8.GetBytes(
        Mt940(0, 250, 1, 31, new(5, 100, "INV-1"), new(20, 200, "Two orders"), new(31, -50, "Fee")));

    [Fact]
    public async Task An_embedded_ledger_reconciles_as_a_remote_one_does()
    {
        await using var node = await Node.StartAsync();
        await using var remote =
            await Application.StartAsync(services => services.AddLedgerClient(node.Api.Address, "main"));
        await using var embedded = await Application.EmbeddingAsync("main", await Servers.NewDatabaseAsync());

        Assert.Equal(await TellStoryAsync(remote.Ledger), await TellStoryAsync(embedded.Ledger));
    }

    [Fact]
    public async Task Every_parameter_of_a_file_is_an_option_that_reaches_the_server()
    {
        var bank = await new TestBank(await Node.NewLedgerAsync()).OpenAsync();
        var client = new LedgerClient(bank.Ledger.Api.Http, bank.Ledger.Name).Bank(bank.Address, Usd);
        foreach (var (name, _) in BankFileOptions.Names)
        {
            var json = $$"""{"{{name}}": "{{new string('x', 300)}}"}""";
            var options = JsonSerializer.Deserialize<BankUploadOptions>(json, JsonSerializerOptions.Web);

            Assert.StartsWith($"{name}: is longer", (await client.UploadAsync(File, options)).Refusal?.Message);
        }
    }

    private static async Task<List<string>> TellStoryAsync(ILedger ledger)
    {
        await ledger.EnsureLedgerAsync();
        (await ledger.OpenAccountAsync(new("bank") { Policy = new("ExternalAccount") })).OrThrow();
        long[] booked = [await BookAsync(100, "INV-1"), await BookAsync(120, "a"), await BookAsync(80, "b")];
        var (bank, keyed) = (ledger.Bank("bank", Usd), ledger.With(new() { IdempotencyKey = "k" }).Bank("bank", Usd));
        List<string> told = [];

        Assert.Equal(
            1, Tell(await ledger.With(new() { DryRun = true }).Bank("bank", Usd).UploadAsync(File)).OrThrow().Matched);
        var upload = Tell(await keyed.UploadAsync(File)).OrThrow();
        Assert.Equal((3, true), (upload.Added, Tell(await keyed.UploadAsync(File)).IsReplay));

        var open = await bank.ListLinesAsync(BankLineStatus.Open).ToListAsync();
        Assert.Equal(
            RefusalKind.AmountsDiffer, Tell(await bank.MatchAsync(new([open[0].Id], [booked[1]]))).Refusal!.Kind);
        var match = Tell(await bank.MatchAsync(new([open[0].Id], booked[1..]))).OrThrow();
        Assert.Equal(409, Tell(await bank.MatchAsync(new([open[0].Id], booked[1..]))).Refusal!.ToStatusCode());
        var report = Tell(await bank.GetReportAsync()).OrThrow();
        Assert.Equal(
            (250, 300, -50, 0),
            (report.BankBalance, report.LedgerBalance, report.OpenAtBank.Amount, report.Unexplained));

        await BookAsync(-50, "Fee");
        Assert.True(Tell(await bank.MatchAgainAsync()).OrThrow().Reconciled);
        Tell(await bank.GetReportAsync(new() { To = new DateTimeOffset(2026, 3, 10, 1, 0, 0, TimeSpan.FromHours(1)) }))
            .OrThrow();
        Tell(await bank.UnmatchAsync(match.Id)).OrThrow();
        Assert.NotNull(Tell(await bank.GetMatchAsync(match.Id)).OrThrow().RemovedAt);
        told.Add(Describe(await bank.ListStatementsAsync().ToListAsync()));
        told.Add(Describe(await bank.ListLinesAsync(toleranceDays: 30).ToListAsync()));
        told.Add(Describe(await bank.ListMatchesAsync().ToListAsync()));
        Tell(await bank.DeleteStatementAsync(upload.Statements[0].Id)).OrThrow();

        Refusal?[] refusals =
        [
            Tell(await bank.UploadAsync(File, new() { DateOrder = "dmy" })).Refusal,
            Tell(await bank.UploadAsync(File, new() { ToleranceDays = -1 })).Refusal,
            Tell(await bank.UploadAsync(default)).Refusal,
            Tell(await bank.MatchAsync(null!)).Refusal,
            Tell(await bank.UnmatchAsync(999)).Refusal,
            Tell(await keyed.MatchAgainAsync()).Refusal,
            Tell(await ledger.Bank("nobody", Usd).GetReportAsync()).Refusal,
            Tell(await ledger.Bank("a/b", Usd).GetReportAsync()).Refusal,
            Tell(await ledger.Bank("bank", "").GetReportAsync()).Refusal,
            Tell(await ledger.With(new() { Reason = "why" }).Bank("bank", Usd).MatchAgainAsync()).Refusal,
        ];
        Assert.All(refusals, Assert.NotNull);
        return told;

        Result<T> Tell<T>(Result<T> result)
            where T : class
        {
            told.Add(Describe(result));
            return result;
        }

        async Task<long> BookAsync(long amount, string reference)
        {
            SagaLedger.Client.Movement movement =
                amount > 0 ? new("bank", "world", Usd, amount) : new("world", "bank", Usd, -amount);
            var transfer = new TransferRequest
            {
                Id = reference,
                Movements = [movement],
                Timestamp = new DateTimeOffset(2026, 3, 4, 0, 0, 0, TimeSpan.Zero),
            };
            return (await ledger.TransferAsync(transfer)).OrThrow().TransactionId!.Value;
        }
    }

    private static string Describe<T>(T value) => ClockTime().Replace(JsonSerializer.Serialize(value), "");

    [GeneratedRegex("(?<=(Uploaded|Matched|Removed)At\":\")[^\"]*")]
    private static partial Regex ClockTime();
}
