namespace SagaLedger.Bench;

/// <param name="Body">Null for a GET.</param>
internal readonly record struct Request(string Path, string? Body = null);

/// <summary>What the workloads send.</summary>
internal static class Requests
{
    public const int Wallets = 10_000;
    public const int BulkSize = 100;

    private const string Script =
        @"vars {\n account $from\n account $to\n monetary $amount\n}\n"
        + @"send $amount (\n source = $from\n destination = $to\n)";

    /// <summary>32 random characters. Users are told to send an id with every write.</summary>
    public static string Id() => $"{Random.Shared.NextInt64():x16}{Random.Shared.NextInt64():x16}";

    public static Request Transfer(string ledger, string from, string to, long amount = 1) =>
        new($"/v2/{ledger}/transfers", $$"""{"id":"{{Id()}}","movements":[{{Movement(from, to, amount)}}]}""");

    public static Request RandomPair(string ledger, int wallets = Wallets)
    {
        var (from, to) = Pair(wallets);
        return Transfer(ledger, from, to);
    }

    /// <summary>One account pays all the others, as in the baseline.</summary>
    public static Request HotAccount(string ledger) => Transfer(ledger, "world", $"w:{Random.Shared.Next(Wallets)}");

    /// <summary>A hundred transactions, dated at random within the year 2025.</summary>
    public static Request BackdatedBulk(string ledger, string payee)
    {
        var elements = Enumerable.Range(0, BulkSize).Select(_ =>
        {
            var time = new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddDays(365 * Random.Shared.NextDouble());
            var data = $$"""{"timestamp":"{{time:O}}","postings":[{{Movement("world", payee)}}]}""";
            return $$"""{"action":"CREATE_TRANSACTION","ik":"{{Id()}}","data":{{data}}}""";
        });
        return new($"/v2/{ledger}/_bulk", $"[{string.Join(',', elements)}]");
    }

    /// <summary>A hundred transactions.</summary>
    public static Request Bulk(string ledger, Func<(string From, string To)> pair)
    {
        var elements = Enumerable.Range(0, BulkSize).Select(_ => pair())
            .Select(next => Movement(next.From, next.To))
            .Select(leg => $$$"""{"action":"CREATE_TRANSACTION","ik":"{{{Id()}}}","data":{"postings":[{{{leg}}}]}}""");

        return new($"/v2/{ledger}/_bulk", $"[{string.Join(',', elements)}]");
    }

    /// <summary>A hundred transfers.</summary>
    public static Request Batch(string ledger)
    {
        var commands = Enumerable.Range(0, BulkSize).Select(_ => RandomPair(ledger).Body);
        return new($"/v2/{ledger}/batches", $$"""{"commands":[{{string.Join(',', commands)}}]}""");
    }

    public static Request ScriptToNewAccount(string ledger, long number)
    {
        var vars = $$"""{"from":"{{Pair().From}}","to":"new:{{number}}","amount":"USD/2 1"}""";
        return new($"/v2/{ledger}/transactions", $$$"""{"script":{"vars":{{{vars}}},"plain":"{{{Script}}}"}}""");
    }

    public static string Movement(string from, string to, long amount = 1) =>
        $$"""{"source":"{{from}}","destination":"{{to}}","asset":"USD/2","amount":{{amount}}}""";

    public static (string From, string To) Pair(int wallets = Wallets)
    {
        var payer = Random.Shared.Next(wallets);
        return ($"w:{payer}", $"w:{(payer + 1 + Random.Shared.Next(wallets - 1)) % wallets}");
    }
}
