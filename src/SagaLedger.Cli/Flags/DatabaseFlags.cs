using System.Text.RegularExpressions;
using Npgsql;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Private;

namespace SagaLedger.Cli.Flags;

/// <summary>Where the data is. Every command that reads a ledger takes these.</summary>
internal static partial class DatabaseFlags
{
    public static Flag<NpgsqlConnectionStringBuilder?> Uri { get; } = Flag.Of<NpgsqlConnectionStringBuilder?>(
        "--postgres-uri", "URI", "The database, as postgresql://… [default: a private PostgreSQL in --data-dir]",
        PostgresUri.Parse, null);

    public static Flag<string> DataFolder { get; } = Flag.Of(
        "--data-dir", "DIR", $"Where the private PostgreSQL keeps its data [default: {PrivatePostgres.DefaultFolder}]",
        text => text, PrivatePostgres.DefaultFolder);

    public static Flag<int> MaxConnections { get; } =
        Flag.Number("--postgres-max-open-conns", "The most connections to each PostgreSQL", 20, min: 8, max: 1_000);

    public static Flag<Dictionary<string, NpgsqlConnectionStringBuilder>> Others { get; } = new(
        new Option<string[]>("--postgres-servers")
        {
            Description = "Further PostgreSQL servers, on which new buckets of ledgers can be created",
            HelpName = "NAME=URI,…",
        },
        ParseOthers,
        []);

    public static Option[] All => [Uri, DataFolder, Others, MaxConnections];

    public static Command WithDatabase(this Command command) => command.With(All);

    public static Command With(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
            command.Options.Add(option);

        return command;
    }

    private static Dictionary<string, NpgsqlConnectionStringBuilder> ParseOthers(string text)
    {
        Dictionary<string, NpgsqlConnectionStringBuilder> servers = [];
        foreach (var pair in BeforeNextServer().Split(text).Select(server => server.Split('=', 2)))
        {
            if (pair is not [var name, var uri] || !Ledger.IsValidName(name)
                || !servers.TryAdd(name, PostgresUri.Parse(uri)))
                throw new InvalidInputException("write NAME=URI, with a different name for each server");
        }

        return servers;
    }

    // A URI may have commas of its own, between hosts.
    [GeneratedRegex(@",\s*(?=[\w-]+=postgres)")]
    private static partial Regex BeforeNextServer();
}
