using Npgsql;

namespace SagaLedger.Hosting;

/// <summary>The settings of an embedded ledger. They are named options, and the name is the ledger's.</summary>
public sealed class SagaLedgerOptions
{
    /// <summary>The name of the meter and of the activity source, for <c>AddMeter</c> and <c>AddSource</c>.</summary>
    public const string TelemetryName = Engine.Telemetry.Name;

    /// <summary>A <c>postgresql://</c> URI. Give this, a connection string or a data source.</summary>
    public string? PostgresUri { get; set; }

    /// <summary>An Npgsql connection string.</summary>
    public string? ConnectionString { get; set; }

    /// <summary>
    /// The application's own data source. The ledger copies its settings and password and opens separate connections,
    /// so that neither can use up the other's. If such a copy would not connect in the same way, the ledger borrows
    /// connections from this source instead.
    /// </summary>
    public NpgsqlDataSource? DataSource { get; set; }

    /// <summary>The most connections to use: 8 or more. Ledgers with the same settings share them.</summary>
    public int MaxConnections { get; set; } = 20;

    /// <summary>The PostgreSQL schema that the ledger is created in.</summary>
    public string Bucket { get; set; } = Ledger.DefaultBucket;

    /// <summary>The features that the ledger is created with, such as <c>HASH_LOGS</c>.</summary>
    public IDictionary<string, string> Features { get; } = new Dictionary<string, string>();

    /// <summary>
    /// Whether the host may create and upgrade the ledger's tables when it starts. If not, run <c>sagaledger
    /// migrate</c> first.
    /// </summary>
    public bool AutoUpgrade { get; set; } = true;

    /// <summary>The actor that the log records for this application's writes, unless a write names another.</summary>
    public string? Actor { get; set; }

    /// <summary>
    /// Whether a write that breaks the ledger's schemas is refused, as in strict mode, or only logged.
    /// </summary>
    public bool EnforcesSchemas { get; set; }

    /// <summary>Whether exporters and pipelines can be used, and are run by this application.</summary>
    public bool HasExporters { get; set; }

    internal object HostIdentity =>
        (PostgresUri, ConnectionString, DataSource, MaxConnections, AutoUpgrade, EnforcesSchemas, HasExporters);

    internal string? FindProblem(string? ledger)
    {
        if (new object?[] { PostgresUri, ConnectionString, DataSource }.Count(given => given is not (null or "")) != 1)
            return "give one of PostgresUri, ConnectionString and DataSource";
        if (MaxConnections < 8)
            return "MaxConnections must be 8 or more";

        try
        {
            Ledger.CheckName(ledger!, "its name");
            return Settings() is { Multiplexing: true } || (DataSource is not null && Settings().NoResetOnClose)
                ? "the ledger needs sessions of its own, so turn Multiplexing and No Reset On Close off"
                : null;
        }
        catch (Exception bad) when (bad is InvalidInputException or ArgumentException)
        {
            return bad.Message;
        }
    }

    // Servers on the same database may keep deleted buckets for longer, so purging is left to them.
    internal HostingOptions ToHostingOptions(TimeProvider clock)
    {
        var database = new DatabaseOptions(Settings())
        {
            DataSource = DataSource,
            MaxConnections = MaxConnections,
            Allows = AutoUpgrade ? SchemaChanges.CreateAndUpgrade : SchemaChanges.None,
        };

        return new()
        {
            Database = database,
            Clock = clock,
            EnforcesSchemas = EnforcesSchemas,
            Followers = new() { HasExporters = HasExporters },
            Schedules = new() { BucketCleanUp = null },
        };
    }

    // Connection strings turn up in either setting.
    private NpgsqlConnectionStringBuilder Settings()
    {
        var text = DataSource?.ConnectionString
            ?? (string.IsNullOrEmpty(PostgresUri) ? ConnectionString : PostgresUri)!;
        return text.TrimStart().StartsWith("postgres", StringComparison.OrdinalIgnoreCase)
            ? Postgres.PostgresUri.Parse(text)
            : new(text);
    }
}
