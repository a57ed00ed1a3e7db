using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Fixtures;

/// <summary>A short history with one of everything that a ledger can store.</summary>
public static class EveryFeature
{
    public static IReadOnlyList<string> Reads { get; } =
    [
        "accounts?expand=volumes", "transactions?expand=volumes,effectiveVolumes", "transfers?pageSize=100", "books",
        "volumes",
        "logs?allTypes=true&pageSize=100", "accounts/ada/history", "accounts/ada/postings?pageSize=100",
        "accounts/ada/balances",
    ];

    public static async Task WriteAsync(TestLedger ledger)
    {
        (await ledger.SendAsync("PUT", "books/eu", new { assets = new[] { Usd }, accounts = new[] { "world" } }))
            .Expect();
        var ada = (await ledger.PostAsync("accounts", """
            {"address": "ada", "book": "eu", "policy": {"type": "CappedOverdraft", "floor": -500}, "userFlags": ["USER_7"],
             "userData": {"u128": "1", "u64": "2", "u32": 3},
             "metadata": {"name": "Ada <&> ½", "key": {"base64": "AP8="}}}
            """)).Data;

        var snapshots = new { ada = ada["snapshotHash"]!.ToString() };
        (await ledger.PostAsync("transfers", new
        {
            id = "deposit",
            book = "eu",
            snapshots,
            reference = "r1",
            movements = new[] { Leg("world", "ada", 100) },
        })).Expect();
        (await ledger.CreateAsync("world", "shop:1", 40, "2020-01-01T00:00:00Z", key: "backdated")).Expect();
        (await ledger.CreateAsync("world", "shop:1", 0, "2019-01-01T00:00:00Z")).Expect();
        (await ledger.RunAsync(
            "send [EUR/2 1000000000000000000000001] (source = @world destination = @shop:2) "
            + "set_account_meta(@shop:2, \"k\", 1)")).Expect();
        foreach (var id in new[] { "open", "captured", "voided" })
            (await ledger.HoldAsync(id, "ada", "shop:1", 60, expiresInSeconds: id == "open" ? null : 3_600)).Expect();

        (await ledger.PostAsync("transfers/captured/capture", new { amounts = new[] { 25 } })).Expect();
        (await ledger.PostAsync("transfers/voided/void")).Expect();
        (await ledger.PayAsync("ada", "shop:1", 9_999, id: "refused")).Expect(422);
        (await ledger.PostAsync("transactions/2/metadata", new { a = "1", b = "2" })).Expect();
        (await ledger.SendAsync("DELETE", "transactions/2/metadata/a")).Expect();
        (await ledger.PostAsync("transactions/2/revert")).Expect();
        (await ledger.PostAsync("accounts/ada/metadata", new { tier = "gold" })).Expect();
        (await ledger.PostAsync("accounts/shop:2/freeze")).Expect();
    }

    /// <summary>What only format 2 can store. It follows <see cref="WriteAsync"/>.</summary>
    public static async Task WriteNewerAsync(TestLedger ledger)
    {
        (await ledger.PostAsync("schemas/v1", """
            {"chart": {"world": {}, "crew": {"$id": {".pattern": "^[a-z]+$", ".metadata": {"rank": {"default": "low"}}}}},
             "transactions": {"PAY": {"script": "send [USD/2 5] (source = @world destination = @crew:cy)"}}}
            """)).Expect();
        (await ledger.PostAsync("transactions?schemaVersion=v1", new { script = new { template = "PAY" } })).Expect();
        (await ledger.PostAsync("accounts", """
            {"address": "bo", "assets": ["USD/2", "EUR/2"], "reason": "New customer",
             "policy": {"type": "CappedOverdraft", "floors": {"USD/2": -900}}}
            """)).Expect();
        (await ledger.PostAsync("transfers", new
        {
            id = "parts",
            hold = new { },
            movements = new[] { Leg("bo", "shop:1", 100), Leg("world", "shop:1", 10) },
            conditions = new[] { new { account = "bo", asset = Usd, max = 0 } },
        })).Expect();
        (await ledger.PostAsync(
            "transfers/parts/capture", new { captureId = "1", amounts = new[] { 30, 0 }, final = false })).Expect();
        (await ledger.PostAsync("transfers/parts/adjust", new { adjustmentId = "1", amounts = new[] { 120, 0 } }))
            .Expect();
        (await ledger.PostAsync("transfers/parts/capture", new { captureId = "2", amounts = new[] { 999, 0 } }))
            .Expect(422);
        (await ledger.PostAsync("transfers/parts/refund", new { id = "back", amounts = new[] { 10, 0 } })).Expect();
        (await ledger.SendAsync("PUT", "period", new { closedBefore = "2018-01-01T00:00:00Z" })).Expect();
    }

    /// <summary>What only format 3 can store. It follows <see cref="WriteNewerAsync"/>.</summary>
    public static async Task WriteNewestAsync(TestLedger ledger)
    {
        var commands = """
            {"commands": [
              {"type": "limit", "name": "gone", "asset": "EUR/2", "maxBalance": 5},
              {"type": "unlimit", "name": "gone", "reason": "A mistake"},
              {"type": "limit", "name": "daily", "accounts": ["bo"], "asset": "USD/2", "window": "day",
               "timeZone": "Europe/Paris", "maxAmount": 500},
              {"type": "update", "address": "bo",
               "limits": {"total": {"asset": "USD/2", "window": "lifetime", "maxCount": 3}}},
              {"id": "limited", "hold": {},
               "movements": [{"source": "bo", "destination": "shop:1", "asset": "USD/2", "amount": 7}]}]}
            """;
        (await ledger.PostAsync("batches", commands, ("Idempotency-Key", "limits"))).Expect(200);
    }

    /// <summary>All that clients can read of it.</summary>
    public static async Task<string> ReadAsync(TestLedger ledger) =>
        string.Concat(
            await Task.WhenAll(Reads.Select(async path => $"{(await ledger.GetAsync(path)).Expect().Text}\n")));

    /// <summary>Goes on from that history in the ways that depend on it.</summary>
    public static async Task ExtendAsync(TestLedger ledger)
    {
        Assert.True(
            (await ledger.PayAsync("ada", "shop:1", 9_999, id: "refused")).Refused(422, "OVERDRAFT_EXCEEDED").IsReplay);
        Assert.True((await ledger.CreateAsync("world", "shop:1", 40, "2020-01-01T00:00:00Z", key: "backdated"))
            .Expect().IsReplay);
        (await ledger.HoldAsync("open", "ada", "shop:1", 61)).Refused(409, "ID_REUSED");
        (await ledger.PayAsync("world", "shop:2", 1)).Refused(422, "ACCOUNT_FROZEN");
        (await ledger.PostAsync("transfers/open/capture")).Expect(200);
        Assert.Equal((15, 15), await ledger.BalancesAsync("ada"));
    }
}
