namespace SagaLedger.Tests.Server.Formance;

public static class FormanceCalls
{
    public static Task<Answer> CreateAsync(
        this TestLedger ledger,
        string from,
        string to,
        long amount,
        string? timestamp = null,
        string query = "",
        string? key = null) =>
        ledger.PostAsync(
            $"transactions{query}",
            new { postings = new[] { Leg(from, to, amount) }, timestamp },
            key is null ? [] : [("Idempotency-Key", key)]);

    public static Task<Answer> RunAsync(
        this TestLedger ledger, string plain, object? vars = null, string? runtime = null) =>
        ledger.PostAsync("transactions", new { script = new { plain, vars }, runtime });

    public static Task<Answer> FilterAsync(this TestLedger ledger, string path, string filter) =>
        ledger.SendAsync("GET", path, filter);

    public static string Match(string field, string value) => Api.Serialize(new Dictionary<string, object>
    {
        ["$match"] = new Dictionary<string, string> { [field] = value },
    });

    /// <summary>A transaction's balance for an account, in one of its four maps.</summary>
    public static long BalanceIn(this JsonNode? transaction, string map, string address) =>
        (long)transaction![map]![address]![Usd]!["balance"]!;

    /// <summary>
    /// The date of the last log entry: a point in time after every write so far, and before the next.
    /// </summary>
    public static async Task<string> NowAsync(this TestLedger ledger) =>
        (await ledger.GetAsync("logs?allTypes=true")).Rows[0]!["date"]!.ToString();
}
