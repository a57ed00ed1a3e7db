namespace SagaLedger.Tests.Fixtures;

/// <summary>An account that mirrors a bank account, over HTTP. Amounts have the bank's sign.</summary>
public sealed record TestBank(TestLedger Ledger, string Address = "bank")
{
    /// <summary>Sent with every request.</summary>
    public (string, string)[] Headers { get; init; } = [];

    public async Task<TestBank> OpenAsync()
    {
        var account = new { address = Address, policy = new { type = "ExternalAccount" } };
        (await Ledger.PostAsync("accounts", account, Headers)).Expect(201);
        return this;
    }

    /// <param name="route">It may have a query.</param>
    public Task<Answer> SendAsync(
        string method, string route, object? body = null, params (string, string)[] headers) =>
        Ledger.SendAsync(
            method,
            $"accounts/{Address}/{route}{(route.Contains('?') ? '&' : '?')}asset={Usd}",
            body,
            [.. Headers, .. headers]);

    /// <returns>The transaction's number.</returns>
    public async Task<long> BookAsync(int day, long amount, string? reference = null, string? id = null)
    {
        var movements = new[] { amount > 0 ? Leg(Address, "world", amount) : Leg("world", Address, -amount) };
        var transfer = new { id, reference, movements, timestamp = $"{BankFiles.Day(day)}T12:00:00Z" };
        return (long)(await Ledger.PostAsync("transfers", transfer, Headers)).Data["transactionId"]!;
    }

    public async Task<(int Added, int Repeated, int Matched)> UploadAsync(string file, string query = "")
    {
        var upload = (await SendAsync("POST", $"bank-statements{query}", file)).Expect(201).Data;
        return ((int)upload["added"]!, (int)upload["repeated"]!, (int)upload["matched"]!);
    }

    public Task<JsonArray> ListAsync(string route, string query = "") =>
        Ledger.ListAllAsync($"accounts/{Address}/{route}?asset={Usd}&pageSize=100{query}");

    public async Task<long[]> IdsAsync(string route) => [.. (await ListAsync(route)).Select(row => (long)row!["id"]!)];

    public Task<Answer> MatchAsync(long[] lineIds, params long[] transactionIds) =>
        SendAsync("POST", "bank-matches", new { lineIds, transactionIds });

    /// <returns>The bank's balance, the ledger's, the sums that are open at each, and what is unexplained.</returns>
    public async Task<(long? Bank, long Ledger, long AtBank, long InLedger, long? Unexplained)> FiguresAsync(
        int? beforeDay = null, string method = "GET")
    {
        var query = beforeDay is { } day ? $"?to={BankFiles.Day(day)}" : "";
        var report = (await SendAsync(method, $"reconciliation{query}")).Expect(200).Data;
        return (
            (long?)report["bankBalance"],
            (long)report["ledgerBalance"]!,
            (long)report["openAtBank"]!["amount"]!,
            (long)report["openInLedger"]!["amount"]!,
            (long?)report["unexplained"]);
    }
}

/// <summary>Gives each test a new ledger with the account <c>bank</c>.</summary>
public abstract class BankTest : LedgerTest
{
    protected TestBank Bank { get; private set; } = null!;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Bank = await new TestBank(Ledger).OpenAsync();
    }
}
