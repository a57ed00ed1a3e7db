using Tx = SagaLedger.Tests.Server.Formance.HistoryModel.Tx;

namespace SagaLedger.Tests.Server.Formance;

/// <summary>
/// Writes a random history, then reads it through random filters and points in time, beside a naive model.
/// </summary>
public class HistoryPropertyTests : LedgerTest
{
    private static readonly string[] Addresses = ["world", "u", "u:1", "u:2", "u:1:main", "v:1"];
    private static readonly string[] Patterns = [.. Addresses, "u:", "u:...", ":1", "u::main", "nobody"];
    private static readonly string[] Assets = [Usd, "EUR"];
    private static readonly DateTime January = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly List<DateTime> moments = [.. Enumerable.Range(-1, 8).Select(day => January.AddDays(day))];
    private Random random = null!;
    private HistoryModel model = null!;
    private TestLedger ledger = null!;
    private LedgerFeatures features = null!;

    [Theory]
    [InlineData(1, "")]
    [InlineData(2, "")]
    [InlineData(3, "MOVES_HISTORY=OFF")]
    [InlineData(4, "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES=DISABLED HASH_LOGS=ASYNC")]
    [InlineData(5, "ACCOUNT_METADATA_HISTORY=DISABLED INDEX_TRANSACTION_ACCOUNTS=OFF")]
    [InlineData(6, "TRANSACTION_METADATA_HISTORY=DISABLED INDEX_ADDRESS_SEGMENTS=OFF HASH_LOGS=DISABLED")]
    public async Task Reads_agree_with_a_naive_model(int seed, string chosen)
    {
        var values = chosen.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='))
            .ToDictionary(p => p[0], p => p[1]);
        (random, features, ledger) = (new(seed), LedgerFeatures.Parse(Metadata.From(values)), await Api.NewLedgerAsync(
            new { features = values }));
        model = new(features.AccountMetadataHistory, features.TransactionMetadataHistory);
        for (var i = 0; i < 40; i++)
            await WriteAsync();

        for (var i = 0; i < 40; i++)
        {
            DateTime? pit = random.Next(3) == 0 ? null : Pick(moments);
            await CheckTransactionsAsync(pit);
            await CheckAccountsAsync(pit);
            await CheckVolumesAsync(pit);
        }

        await Node.AssertSoundAsync(ledger);
    }

    private static string At(string name, DateTime? time) =>
        time is { } given ? $"&{name}={Timestamps.Write(given)}" : "";

    private static DateTime DateOf(JsonNode? text) => Timestamps.Parse(text!.ToString(), "date");

    private static string Show(IEnumerable<KeyValuePair<string, string>> metadata) =>
        string.Join(',', metadata.OrderBy(pair => pair.Key));

    private static string Show(JsonNode? metadata) =>
        Show(metadata!.AsObject().Select(p => KeyValuePair.Create(p.Key, p.Value!.ToString())));

    private static string Show(IEnumerable<HistoryModel.Row> rows) =>
        string.Join(',', rows.Select(r => $"{r.Account} {r.Asset} {r.Input} {r.Output}").Order());

    private static string ShowVolumes(string account, JsonNode? byAsset) => Show(Rows(account, byAsset));

    private static IEnumerable<HistoryModel.Row> Rows(string account, JsonNode? byAsset) =>
        (byAsset?.AsObject() ?? []).Select(asset =>
            new HistoryModel.Row(account, asset.Key, (long)asset.Value!["input"]!, (long)asset.Value["output"]!));

    private T Pick<T>(params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private async Task WriteAsync()
    {
        var (kind, key) = (model.Transactions.Count == 0 ? 0 : random.Next(10), Pick("k", "l"));
        var target = kind % 2 == 0 ? Pick(Addresses) : $"{Pick(model.Transactions).Id}";
        var path = $"{(kind % 2 == 0 ? "accounts" : "transactions")}/{target}";
        if (kind < 4)
        {
            await CreateAsync(count: random.Next(1, 4));
        }
        else if (kind == 5)
        {
            var answer = await ledger.PostAsync($"{path}/revert?force=true&atEffectiveDate={Pick(true, false)}");
            if (answer.Status == 201)
                model.Transactions[int.Parse(target, provider: null) - 1].RevertedAt = Add(answer.Data).InsertedAt;
        }
        else
        {
            var value = kind < 8 ? Pick("x", "y") : null;
            var answer = await (value is null
                ? ledger.SendAsync("DELETE", $"{path}/metadata/{key}")
                : ledger.PostAsync($"{path}/metadata", new Dictionary<string, string> { [key] = value }));

            if (answer.Status == 204)
                model.Edits.Add((DateOf(await ledger.NowAsync()), target, key, value));
        }

        moments.Add(DateOf(await ledger.NowAsync()));
    }

    // Transactions of one bulk share a turn, and each answer must show the effective volumes as they were for it.
    private async Task CreateAsync(int count)
    {
        var elements = Enumerable.Range(0, count).Select(_ => new
        {
            action = "CREATE_TRANSACTION",
            data = new
            {
                force = true,
                timestamp = random.Next(5) == 0
                    ? null
                    : Timestamps.Write(January.AddDays(Pick(0, 1, 2, 3, 4, 5, 9_000))),
                postings = Enumerable.Range(0, random.Next(1, 3))
                    .Select(_ => Leg(Pick(Addresses), Pick(Addresses), random.Next(20), Pick(Assets))).ToList(),
                metadata = random.Next(2) == 0 ? null : new { k = Pick("x", "y") },
            },
        });

        foreach (var created in
            (await ledger.PostAsync("_bulk", elements.ToList())).Data.AsArray().Select(result => result!["data"]!))
            CheckVolumeMaps(Add(created), created);
    }

    private Tx Add(JsonNode json)
    {
        var movements = json["postings"]!.AsArray()
            .Select(p => Move($"{p!["source"]}", $"{p["destination"]}", (long)p["amount"]!, $"{p["asset"]}"));
        var metadata = json["metadata"]!.AsObject().ToDictionary(pair => pair.Key, pair => pair.Value!.ToString());
        model.Transactions.Add(
            new(model.Transactions.Count + 1, [.. movements], DateOf(json["timestamp"]), DateOf(
                json["insertedAt"]), metadata));
        return model.Transactions[^1];
    }

    private void CheckVolumeMaps(Tx tx, JsonNode json)
    {
        var touched = model.Volumes(other => other == tx).Select(row => (row.Account, row.Asset)).ToHashSet();
        string Expected(Func<Tx, bool> counts) =>
            Show(model.Volumes(counts).Where(row => touched.Contains((row.Account, row.Asset))));
        string Actual(string map) =>
            Show((json[map]?.AsObject() ?? []).SelectMany(account => Rows(account.Key, account.Value)));

        Assert.Equal(Expected(other => other.Id <= tx.Id), Actual("postCommitVolumes"));
        Assert.Equal(
            features.EffectiveVolumes
                ? Expected(other => (other.Timestamp, other.Id).CompareTo((tx.Timestamp, tx.Id)) <= 0)
                : "",
            Actual("postCommitEffectiveVolumes"));
    }

    private async Task CheckTransactionsAsync(DateTime? pit)
    {
        var (filter, matches) = Combine<Tx>(depth: 2, () => random.Next(6) switch
        {
            0 => Compare<Tx, long>("id", random.Next(40), tx => [tx.Id]),
            1 => Compare<Tx, DateTime>("timestamp", Pick(moments), tx => [tx.Timestamp]),
            2 => HasMetadata<Tx>(tx => model.MetadataOf($"{tx.Id}", pit)),
            3 => ("""{"$match":{"reverted":true}}""", tx => tx.RevertedAt <= (pit ?? DateTime.MaxValue)),
            _ => Pick(
                HasAddress<Tx>("source", tx => tx.Movements.Select(m => m.Source.Text)),
                HasAddress<Tx>("destination", tx => tx.Movements.Select(m => m.Destination.Text)),
                HasAddress<Tx>(
                    "account", tx => tx.Movements.SelectMany(m => new[] { m.Source.Text, m.Destination.Text }))),
        });

        var (sort, direction) = (Pick("id", "timestamp", "insertedAt", "reverted_at"), Pick("asc", "desc"));
        var expected = model.Transactions.Where(tx => !(tx.Timestamp > pit) && matches(tx)).OrderBy(tx => sort switch
        {
            "timestamp" => tx.Timestamp,
            "reverted_at" => tx.RevertedAt <= (pit ?? DateTime.MaxValue) ? tx.RevertedAt : DateTime.MaxValue,
            _ => tx.InsertedAt,
        }).ToList();

        if (direction == "desc")
            expected.Reverse();

        var actual = await ledger.ListAllAsync(
            $"transactions?pageSize=7&expand=volumes,effectiveVolumes&sort={sort}:{direction}{At("pit", pit)}", filter);
        Assert.Equal(expected.Select(tx => $"{tx.Id} {Show(model.MetadataOf($"{tx.Id}", pit))}"), actual.Select(
            tx => $"{tx!["id"]} {Show(tx["metadata"])}"));
        Assert.Equal($"{expected.Count}", (await ledger.SendAsync("HEAD", $"transactions?{At("pit", pit)}", filter))
            .Header("Count"));
        expected.Zip(actual).ToList().ForEach(pair => CheckVolumeMaps(pair.First, pair.Second!));

        var byUpdate = await ledger.ListAllAsync(
            $"transactions?pageSize=9&sort=updated_at:asc{At("pit", pit)}", filter);
        Assert.Equal(actual.OrderBy(tx => (DateOf(tx!["updatedAt"]), (int)tx["id"]!))
            .Select(tx => $"{tx!["id"]}"), byUpdate.Column("id"));
    }

    private async Task CheckAccountsAsync(DateTime? pit)
    {
        var (accounts, effective, inserted) =
            (model.Accounts(), model.Volumes(tx => !(tx.Timestamp > pit)), model.Volumes(tx => !(tx.InsertedAt > pit)));
        var hasVolumes = pit is null || features.MovesHistory;
        var (filter, matches) = Combine<string>(
            depth: 2, () => (random.Next(hasVolumes ? 4 : 3), Pick([.. Assets, null])) switch
        {
            (0, _) => HasAddress<string>("address", address => [address]),
            (1, _) => HasMetadata<string>(address => model.MetadataOf(address, pit)),
            (2, _) => Compare<string, DateTime>("first_usage", Pick(moments), address => [accounts[address]]),
            (_, var asset) =>
                Compare<string, long>(asset is null ? "balance" : $"balance[{asset}]", random.Next(-20, 20), address =>
                effective.Where(row => row.Account == address && row.Asset == (asset ?? row.Asset))
                    .Select(row => row.Input - row.Output)),
        });

        var expand = $"{(hasVolumes ? "volumes" : "")},{(features.EffectiveVolumes ? "effectiveVolumes" : "")}";
        var actual = await ledger.ListAllAsync($"accounts?pageSize=2&expand={expand}{At("pit", pit)}", filter);
        Assert.Equal(
            accounts.Keys.Where(address => !(accounts[address] > pit) && matches(address)).Select(address => (
                address,
                Show(model.MetadataOf(address, pit)),
                Show(inserted.Where(row => hasVolumes && row.Account == address)),
                Show(effective.Where(row => features.EffectiveVolumes && row.Account == address)))),
            actual.Select(json => (Address: $"{json!["address"]}", Json: json)).Select(a =>
                (a.Address, Show(a.Json["metadata"]), ShowVolumes(a.Address, a.Json["volumes"]), ShowVolumes(
                    a.Address, a.Json["effectiveVolumes"]))));
    }

    private async Task CheckVolumesAsync(DateTime? pit)
    {
        var (byInsertion, start) = (Pick(true, false), random.Next(2) == 0 ? null : (DateTime?)Pick(moments));
        var (filter, matches) = Combine<HistoryModel.Row>(depth: 2, () => Pick(
            HasAddress<HistoryModel.Row>("address", row => [row.Account]),
            HasMetadata<HistoryModel.Row>(row => model.MetadataOf(row.Account, pit))));

        IEnumerable<HistoryModel.Row> Expected(DateTime? from) =>
            model.Volumes(tx => (byInsertion ? tx.InsertedAt : tx.Timestamp) is var date && !(date > pit)
                && !(date < from)).Where(matches);

        var path = $"volumes?pageSize=3&insertionDate={byInsertion}{At("startTime", start)}{At("endTime", pit)}";
        if (features.MovesHistory || (pit ?? start) is null)
            Assert.Equal(
                Show(Expected(start)),
                string.Join(',', (await ledger.ListAllAsync(path, filter))
                    .Select(r => $"{r!["account"]} {r["asset"]} {r["input"]} {r["output"]}").Order()));
        else
            (await ledger.FilterAsync(path, filter)).Invalid("MOVES_HISTORY");

        var aggregate = await ledger.FilterAsync(
            $"aggregate/balances?useInsertionDate={byInsertion}{At("pit", pit)}", filter);
        if (pit is null || (byInsertion ? features.MovesHistory : features.EffectiveVolumes))
            AssertJson(
                Api.Serialize(Expected(null).GroupBy(row => row.Asset)
                    .ToDictionary(rows => rows.Key, rows => rows.Sum(r => r.Input - r.Output))), aggregate.Data);
        else
            aggregate.Invalid("MOVES_HISTORY");
    }

    private (string Json, Func<T, bool> Matches) Combine<T>(int depth, Func<(string, Func<T, bool>)> leaf)
    {
        if (depth == 0 || random.Next(3) == 0)
            return leaf();

        var (one, other) = (Combine(depth - 1, leaf), Combine(depth - 1, leaf));
        return random.Next(3) switch
        {
            0 => ($$"""{"$not":{{one.Json}}}""", item => !one.Matches(item)),
            1 => ($$"""{"$and":[{{one.Json}},{{other.Json}}]}""", item => one.Matches(item) && other.Matches(item)),
            _ => ($$"""{"$or":[{{one.Json}},{{other.Json}}]}""", item => one.Matches(item) || other.Matches(item)),
        };
    }

    private (string, Func<T, bool>) Compare<T, TValue>(string field, TValue value, Func<T, IEnumerable<TValue>> values)
        where TValue : IComparable<TValue>
    {
        var (name, signs) = Pick<(string, int[])>(
            ("match", [0]), ("lt", [-1]), ("lte", [-1, 0]), ("gt", [1]), ("gte", [0, 1]));
        var json = $$$"""{"${{{name}}}":{"{{{field}}}":{{{Api.Serialize(value)}}}}}""";
        return (json, item => values(item).Any(actual => signs.Contains(Math.Sign(actual.CompareTo(value)))));
    }

    private (string, Func<T, bool>) HasAddress<T>(string field, Func<T, IEnumerable<string>> addresses)
    {
        string[] patterns = random.Next(4) == 0 ? [Pick(Patterns), Pick(Patterns)] : [Pick(Patterns)];
        var json = patterns is [var only]
            ? FormanceCalls.Match(field, only)
            : $$$"""{"$in":{"{{{field}}}":{{{Api.Serialize(patterns)}}}}}""";
        return (json, item =>
            addresses(item).Any(address => patterns.Any(pattern => HistoryModel.Matches(pattern, address))));
    }

    private (string, Func<T, bool>) HasMetadata<T>(Func<T, Dictionary<string, string>> metadata) =>
        (Pick("k", "l"), Pick("x", "y", null)) switch
        {
            (var key, null) => ($$$"""{"$exists":{"metadata":"{{{key}}}"}}""", item => metadata(item).ContainsKey(key)),
            var (key, value) =>
                (
                    FormanceCalls.Match($"metadata[{key}]", value),
                    item => metadata(item).GetValueOrDefault(key) == value),
        };
}
