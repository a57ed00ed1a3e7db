using System.Numerics;

namespace SagaLedger.Tests.Fixtures;

/// <summary>One ledger over HTTP. Paths are relative to <c>/v2/{ledger}/</c>.</summary>
public sealed record TestLedger(Api Api, string Name)
{
    public Task<Answer> GetAsync(string path, params (string, string)[] headers) =>
        SendAsync("GET", path, null, headers);

    public Task<Answer> PostAsync(string path, object? body = null, params (string, string)[] headers) =>
        SendAsync("POST", path, body, headers);

    public Task<Answer> SendAsync(string method, string path, object? body = null, params (string, string)[] headers) =>
        Api.SendAsync(method, $"/v2/{Name}/{path}", body, headers);

    public async Task<JsonNode> OpenAsync(string address, long holding = 0, long? floor = null)
    {
        var policy = floor is null ? null : new { type = "CappedOverdraft", floor };
        var account = (await PostAsync("accounts", new { address, policy })).Data;
        if (holding > 0)
            (await PayAsync("world", address, holding)).Expect(201);

        return account;
    }

    public Task<Answer> PayAsync(string from, string to, long amount, string? id = null) =>
        PostAsync("transfers", new { id, movements = new[] { Leg(from, to, amount) } });

    public Task<Answer> HoldAsync(string id, string from, string to, long amount, int? expiresInSeconds = null) =>
        PostAsync(
            "transfers", new { id, movements = new[] { Leg(from, to, amount) }, hold = new { expiresInSeconds } });

    public Task<Answer> CaptureAsync(string id, string captureId, long amount, bool final = false) =>
        PostAsync($"transfers/{id}/capture", new { captureId, amounts = new[] { amount }, final });

    public Task<Answer> AdjustAsync(string id, string adjustmentId, long amount) =>
        PostAsync($"transfers/{id}/adjust", new { adjustmentId, amounts = new[] { amount } });

    public Task<Answer> RefundAsync(string original, string id, long? amount = null) =>
        PostAsync($"transfers/{original}/refund", new { id, amounts = amount is null ? null : new[] { amount } });

    public async Task<(BigInteger Ledger, BigInteger Available)> BalancesAsync(string address, string asset = Usd)
    {
        var balance = (await GetAsync($"accounts/{address}/balances")).Data[asset];
        return balance is null ? (0, 0) : (Number("ledger"), Number("available"));

        BigInteger Number(string name) => BigInteger.Parse(balance[name]!.ToJsonString(), provider: null);
    }

    public async Task<BigInteger> BalanceAsync(string address, string asset = Usd) =>
        (await BalancesAsync(address, asset)).Ledger;

    public async Task<string?> StateAsync(string id) =>
        await GetAsync($"transfers/{Uri.EscapeDataString(id)}") is { Status: not 404 } found
            ? found.Data["state"]!.ToString()
            : null;

    /// <summary>Follows a list's cursors to its end.</summary>
    public async Task<JsonArray> ListAllAsync(string path, object? filter = null)
    {
        JsonArray rows = [];
        for (var page = await SendAsync("GET", path, filter); ;
            page = await GetAsync($"{path.Split('?')[0]}?cursor={page.Next}"))
        {
            foreach (var row in page.Rows)
                rows.Add(row!.DeepClone());

            if (page.Next is null)
                return rows;
        }
    }
}
