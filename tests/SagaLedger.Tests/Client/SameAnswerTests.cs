using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Client;

namespace SagaLedger.Tests.ClientPackage;

/// <summary>Makes the same calls, good and bad, over HTTP and in process. Each must come to the same.</summary>
public partial class SameAnswerTests
{
    private const string Schema = """
        {"chart": {"world": {}, "ada": {}, "shop": {}},
         "queries": {
           "paid": {"resource": "transactions", "vars": {"to": "string"}, "body": {"$match": {"destination": "${to}"}}},
           "accounts": {"resource": "accounts", "params": {"expand": ["volumes"]}},
           "volumes": {"resource": "volumes", "params": {"groupBy": 1}},
           "logs": {"resource": "logs"}}}
        """;

    private static readonly string[] Texts =
    [
        null!, "", ".", "..", " ", "a/b", "a%2Fb", "a?b#c", "é", "a\0b", "a\nb", "\ud800", "ada ", new('x', 300),
        new('x', 20_000),
    ];

    private static readonly JsonSerializerOptions Json = new() { Converters = { new AmountJsonConverter() } };

    private readonly List<(string Name, Func<ILedger, Task<object?>> Run)> calls = [];

    [Fact]
    public async Task An_embedded_ledger_answers_as_a_remote_one_does()
    {
        await using var node = await Node.StartAsync(
            options => options with { Followers = new() { HasExporters = true } });
        var database = await Servers.NewDatabaseAsync();
        await using var remote = await Application.StartAsync(
            services => services.AddLedgerClient(node.Api.Address, "main", new() { MaxRetries = 0 }));
        await using var embedded = await Application.StartAsync(services =>
            services.AddSagaLedger("main", ledger => (ledger.PostgresUri, ledger.HasExporters) = (database, true)));
        await remote.Ledger.EnsureLedgerAsync();
        AddStory();
        AddBadValues();
        Array.ForEach(Texts, AddCallsWith);

        List<string> differences = [];
        foreach (var (name, run) in calls)
        {
            var (overHttp, inProcess) =
                (await DescribeAsync(run, remote.Ledger), await DescribeAsync(run, embedded.Ledger));
            if (overHttp != inProcess)
                differences.Add($"{name}: {Short(overHttp)} <> {Short(inProcess)}");
        }

        Assert.True(differences is [], $"Of {calls.Count} calls:\n{string.Join('\n', differences)}");
        Assert.Equal(80, (await embedded.Ledger.GetBalanceAsync("ada", Usd)).OrThrow().Ledger.MinorUnits);
    }

    private static string Short(string text) => text[..Math.Min(text.Length, 900)];

    private static Money Cents(int amount, string asset = Usd) => Money.OfMinorUnits(amount, asset);

    private static TransferRequest Pay(string? id, BigInteger amount, string from = "world", string to = "shop") =>
        new() { Id = id, Movements = [new(from, to, Usd, amount)] };

    // The wording of a refusal may name a route's parameter, so only its code is compared.
    private static async Task<string> DescribeAsync(Func<ILedger, Task<object?>> run, ILedger ledger)
    {
        try
        {
            return Varying().Replace(JsonSerializer.Serialize(await run(ledger), Json), "*");
        }
        catch (Exception thrown)
        {
            return thrown is RefusedException refused ? $"throws {refused.Refusal.Code}" : $"throws {thrown.GetType()}";
        }
    }

    [GeneratedRegex(@"\d{4}-\d\d-\d\dT[^"",]*|[0-9a-f-]{32,}|""hash"":""[^""]*""|@[0-9a-f]+")]
    private static partial Regex Varying();

    private void Add<T>(
        Func<ILedger, Task<Result<T>>> call, [CallerArgumentExpression(nameof(call))] string name = "")
        where T : class => calls.Add((name, async ledger => await call(ledger) is var result
            ? new { result.Value, result.Refusal?.Code, result.IsReplay }
            : null));

    private void List<T>(
        Func<ILedger, IAsyncEnumerable<T>> call, [CallerArgumentExpression(nameof(call))] string name = "") =>
        calls.Add((name, async ledger => await call(ledger).ToListAsync()));

    private void AddStory()
    {
        Add(l => l.OpenAccountAsync(new("ada")));
        Add(l => l.OpenAccountAsync(new("shop")));
        Add(l => l.OpenAccountAsync(new("shop")));
        Add(l => l.TransferAsync(Pay("wages", 100, to: "ada") with { Reference = "=1+1" }));
        Add(l => l.TransferAsync(Pay("wages", 101, to: "ada")));
        Add(l => l.TransferAsync(Pay("too-much", 500, "ada")));
        Add(l => l.TransferAsync(Pay("order", 50, "ada") with { Hold = new(600) }));
        Add(l => l.CaptureAndKeepOpenAsync("order", "first", [Cents(10, "EUR/2")]));
        Add(l => l.CaptureAndKeepOpenAsync("order", "first", [Cents(10)]));
        Add(l => l.CaptureAndKeepOpenAsync("order", "first", [Cents(10)]));
        Add(l => l.AdjustAsync("order", new() { AdjustmentId = "less", Amounts = [45] }));
        Add(l => l.With(new() { IdempotencyKey = "last" }).CaptureAndReleaseAsync("order", [Cents(25)]));
        Add(l => l.VoidAsync("order"));
        Add(l => l.RefundAsync("order", "back", [Cents(5)]));
        Add(l => l.GetBalanceAsync("ada", "EUR/2"));
        Add(l => l.RevertAsync(2));
        Add(l => l.RevertAsync(1));
        Add(l => l.InsertSchemaAsync("v1", JsonNode.Parse(Schema)!.AsObject()));
        Add(l => l.InsertSchemaAsync("v1", JsonNode.Parse(Schema)!.AsObject()));
        Add(l => l.GetSchemaAsync("v1"));
        Add(l => l.ExplainSagaAsync("order"));
        Add(l => l.AbortSagaAsync("order"));
        Add(l => l.RecoverSagasAsync());
        List(l => l.RunQueryAsync(
            "v1", "paid", new() { ["to"] = "shop" }, new() { ["sort"] = "id:asc", ["pageSize"] = 1 }));
        List(l => l.RunQueryAsync("v1", "paid"));
        List(l => l.RunQueryAsync("v1", "accounts"));
        List(l => l.RunQueryAsync("v1", "volumes"));
        List(l => l.RunQueryAsync("v1", "volumes", parameters: new() { ["endTime"] = "2001-01-01T00:00:00Z" }));
        List(l => l.RunQueryAsync("v1", "logs"));
        List(l => l.ListAccountsAsync());
        List(l => l.ListTransfersAsync());
        List(l => l.ListTransactionsAsync());
        List(l => l.ListVolumesAsync());
        List(l => l.ReadEventsAsync(follow: false));
        calls.Add(("csv", async l =>
            await new StreamReader((await l.GetStatementCsvAsync("ada", new(Usd))).OrThrow()).ReadToEndAsync()));
        calls.Add(("end", async l =>
            await l.ReadEventsAsync((await l.GetEndOfEventsAsync()).OrThrow(), false).CountAsync()));
        calls.Add(("pipelines", UsePipelinesAsync));

        static async Task<object?> UsePipelinesAsync(ILedger ledger)
        {
            var (pipelines, config) =
                (ledger.Pipelines, new JsonObject { ["url"] = $"http://127.0.0.1:{Ports.Next()}" });
            var exporter = (await pipelines.CreateExporterAsync("http", config)).OrThrow();
            var id = (await pipelines.CreateAsync(exporter.Id)).OrThrow().Id;
            return new object?[]
            {
                (await pipelines.CreateExporterAsync("pigeon", config)).Refusal?.Code,
                (await pipelines.StartAsync(id)).Refusal?.Code,
                (await ledger.With(new() { DryRun = true }).Pipelines.StopAsync(id)).Refusal?.Code,
                (await pipelines.StopAsync(id)).Succeeded,
                (await pipelines.ListAsync()).OrThrow().Single().Enabled,
                (await pipelines.SkipAsync(id, 99)).Refusal?.Code,
                (await pipelines.ResetAsync(id)).Succeeded,
                (await pipelines.ReplaceExporterAsync(exporter.Id, "http", config)).Succeeded,
                (await pipelines.DeleteAsync(id)).Succeeded,
                (await pipelines.DeleteExporterAsync(exporter.Id)).Succeeded,
                (await pipelines.ListExportersAsync()).OrThrow().Count,
            };
        }
    }

    private void AddBadValues()
    {
        var huge = new Dictionary<string, string> { ["note"] = new('x', 5 << 20) };
        Add(l => l.TransferAsync(null!));
        Add(l => l.TransferAsync(new()));
        Add(l => l.TransferAsync(Pay("negative", -1)));
        Add(l => l.TransferAsync(Pay("long", BigInteger.Pow(10, 400))));
        Add(l => l.TransferAsync(Pay("null-leg", 1) with { Movements = [null!] }));
        Add(l => l.TransferAsync(Pay("huge", 1) with { Metadata = huge }));
        Add(l => l.TransferAsync(Pay("first-day", 1) with { Timestamp = DateTimeOffset.MinValue }));
        Add(l => l.TransferAsync(Pay("last-day", 1) with { Timestamp = DateTimeOffset.MaxValue }));
        Add(l => l.TransferAsync(Pay("never", 1) with { Hold = new(-1) }));
        Add(l => l.TransferAsync(
            new Client.SubmitTransfer("other") { Id = "command", Movements = Pay(null, 1).Movements }));
        Add(l => l.OpenAccountAsync(null!));
        Add(l => l.OpenAccountAsync(
            new("huge") { Metadata = huge.ToDictionary(p => p.Key, p => (MetadataValue?)p.Value) }));
        Add(l => l.UpdateAccountAsync("ada", null!));
        Add(l => l.UpdateAccountAsync("ada", new()));
        Add(l => l.FreezeAsync("ada", ifVersion: 0));
        Add(l => l.FreezeAsync("ada", ifVersion: -1));
        Add(l => l.CapturePartAsync("order", null!));
        Add(l => l.CaptureAsync("order", []));
        Add(l => l.AdjustAsync("order", null!));
        Add(l => l.AdjustAsync("order", new()));
        Add(l => l.RefundAsync("order", new() { Id = "minus", Amounts = [-1] }));
        Add(l => l.BatchAsync(null!));
        Add(l => l.BatchAsync(new()));
        Add(l => l.BatchAsync(new() { Commands = [null!] }));
        Add(l => l.BatchAsync(new() { Commands = [new SubmitBatch("main")] }));
        Add(l => l.DefineBookAsync("book", null!));
        Add(l => l.SetLimitAsync("cap", null!));
        Add(l => l.SetLimitAsync("", new() { Asset = "GBP/2", MaxBalance = 5 }));
        Add(l => l.SetLimitAsync("cap", new() { Asset = "GBP/2", MaxBalance = 5 }));
        Add(l => l.GetLimitAsync("cap"));
        Add(l => l.GetAccountLimitsAsync("ada"));
        Add(l => l.GetAccountLimitsAsync("nobody"));
        Add(l => l.DeleteLimitAsync("cap"));
        Add(l => l.DeleteLimitAsync("cap"));
        Add(l => l.GetLimitAsync("cap"));
        Add(l => l.GetTransactionAsync(-1));
        Add(l => l.GetTransactionAsync(99));
        Add(l => l.RevertAsync(-1));
        Add(l => l.RevertAsync(99));
        Add(l => l.GetStatementCsvAsync("nobody", new(Usd)));
        Add(l => l.GetStatementAsync("ada", null!));
        Add(l => l.GetStatementAsync("ada", new(Usd) { From = DateTimeOffset.MaxValue, To = DateTimeOffset.MinValue }));
        Add(l => l.GetBalancesAtAsync("ada", DateTimeOffset.MinValue));
        Add(l => l.GetBalancesAtAsync("ada", DateTimeOffset.MaxValue));
        Add(l => l.InsertSchemaAsync("v2", null!));
        Add(l => l.InsertSchemaAsync("v2", []));
        Add(l => l.InsertSchemaAsync("v2", new() { ["Chart"] = new JsonObject() }));
        Add(l => l.With(new() { DryRun = true }).ClosePeriodAsync(DateTimeOffset.MaxValue));
        Add(l => l.With(new() { Reason = "why" }).TransferAsync(Pay("reasoned", 1)));
        Add(l => l.With(new() { Reason = "why" }).RecoverSagasAsync());
        Add(l => l.With(new() { ExpandBalances = true, DryRun = true }).FreezeAsync("ada"));
        Add(l => l.GetAccountAsync("ada", new CancellationToken(canceled: true)));
        Add(l => l.VoidAsync("order", new CancellationToken(canceled: true)));
        List(l => l.ListTransfersAsync((Client.TransferState)99));
        List(l => l.SearchTransfersAsync(null!));
        List(l => l.ListVolumesAsync(new() { GroupBy = -1 }));
        List(l => l.ListVolumesAsync(new() { StartTime = DateTimeOffset.MaxValue, EndTime = DateTimeOffset.MinValue }));
        List(l => l.SearchAccountsAsync("null"));
    }

    private void AddCallsWith(string text)
    {
        var (first, dry) = (calls.Count, new WriteOptions { DryRun = true });
        Add(l => l.GetAccountAsync(text));
        Add(l => l.GetBalancesAsync(text));
        Add(l => l.With(dry).OpenAccountAsync(new(text)));
        Add(l => l.With(dry).FreezeAsync(text));
        Add(l => l.GetTransferAsync(text));
        Add(l => l.With(dry).TransferAsync(Pay(text, 1)));
        Add(l => l.With(dry).TransferAsync(
            Pay("id", 1) with { Metadata = new Dictionary<string, string> { ["k"] = text } }));
        Add(l => l.With(dry).VoidAsync(text));
        Add(l => l.With(dry).RefundAsync(text));
        Add(l => l.With(dry with { Reason = text }).FreezeAsync("ada"));
        Add(l => l.With(dry with { SchemaVersion = text }).FreezeAsync("ada"));
        Add(l => l.ExplainSagaAsync(text));
        Add(l => l.GetBookAsync(text));
        Add(l => l.GetSchemaAsync(text));
        Add(l => l.GetStatementAsync("ada", new(text)));
        List(l => l.ListHistoryAsync(text));
        List(l => l.ListPostingsAsync("ada", status: text));
        List(l => l.SearchAccountsAsync(text));
        List(l => l.SearchTransfersAsync(new() { Account = text }));
        List(l => l.SearchTransfersAsync(new() { Book = text }));
        List(l => l.ReadEventsAsync(text, follow: false));
        List(l => l.RunQueryAsync("v1", text));

        // The manual lists this difference: a header carries only printable ASCII.
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            Add(l => l.With(dry with { IdempotencyKey = text }).FreezeAsync("ada"));

        for (var i = first; i < calls.Count; i++)
            calls[i] = ($"{calls[i].Name} with text {Array.IndexOf(Texts, text)}", calls[i].Run);
    }
}
