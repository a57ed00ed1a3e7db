namespace SagaLedger.Cli.Commands;

/// <summary>What a command line says about a ledger that it may create.</summary>
internal static class NewLedgerFlags
{
    public static readonly Option<string> Bucket =
        new("--bucket")
        {
            Description = "The PostgreSQL schema to create the ledger in",
            DefaultValueFactory = _ => Ledger.DefaultBucket,
        };

    public static readonly Option<string[]> Features =
        new("--feature") { Description = "A feature of the new ledger, as NAME=VALUE, such as HASH_LOGS=ASYNC" };

    /// <returns>The ledger to create, and the one that exists, which must be as the flags describe it.</returns>
    public static async Task<(NewLedger Wanted, OpenLedger? Existing)> ReadAsync(Offline offline, string name)
    {
        var line = offline.Line;
        var features = (line.GetValue(Features) ?? []).Select(pair => pair.Split('=', 2) is [var feature, var value]
            ? KeyValuePair.Create(feature, value)
            : throw new UsageException("--feature takes NAME=VALUE."));

        var chosen = Metadata.From(features);
        var wanted = new NewLedger(name, line.GetRequiredValue(Bucket), LedgerFeatures.Parse(chosen), Metadata.Empty);
        var existing = await offline.Ledgers.FindAsync(name);
        if (existing is not null)
            RequireAsAsked(existing.Ledger, line, chosen);

        return (wanted, existing);
    }

    private static void RequireAsAsked(Ledger existing, ParseResult line, Metadata features)
    {
        if (line.GetResult(Bucket) is { Implicit: false } && line.GetValue(Bucket) != existing.Bucket)
            throw new InvalidInputException("--bucket", $"the ledger exists already, in {existing.Bucket}");

        if (features.Except(existing.Features.Values).FirstOrDefault().Key is { } feature)
        {
            throw new InvalidInputException(
                "--feature", $"the ledger exists already, with {feature}={existing.Features.Values[feature]}");
        }
    }
}
