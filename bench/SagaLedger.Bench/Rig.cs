using System.Globalization;
using Npgsql;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Private;

namespace SagaLedger.Bench;

/// <summary>The one PostgreSQL that the baseline and SagaLedger share, with durability on.</summary>
internal sealed class Rig : IDisposable
{
    private readonly PostgresCluster cluster;
    private readonly NpgsqlDataSource database;

    /// <param name="profile">Whether to load <c>pg_stat_statements</c>, which costs a little.</param>
    public Rig(bool profile)
    {
        string[] settings = ["fsync=on", "synchronous_commit=on", "max_connections=200"];
        cluster = new(Folder)
        {
            Settings = profile ? [.. settings, "shared_preload_libraries=pg_stat_statements"] : settings,
        };

        cluster.Start();
        Uri = cluster.Uri;

        var connection = PostgresUri.Parse(Uri);
        (connection.CommandTimeout, connection.Timeout) = (0, 60);
        database = NpgsqlDataSource.Create(connection);
        if (profile)
            Execute("create extension pg_stat_statements");
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("sagaledger-bench-").FullName;

    public string Uri { get; }

    /// <summary>The transfers that are committed, in all ledgers. Rates are counted here, not from answers.</summary>
    public long Committed => (long)Number("select sum(transaction_count) from _default.heads");

    /// <summary>Every table of the bucket, with its indexes and its dead rows.</summary>
    public double BucketBytes => Number("""
        select sum(pg_total_relation_size(oid)) from pg_class
        where relkind = 'r' and relnamespace = '_default'::regnamespace
        """);

    public void Execute(string sql) => Rows(sql);

    /// <summary>Ends a part of the benchmark. It fails unless every ledger is sound.</summary>
    public string VerifyAndEmpty()
    {
        var ledgers = Command("verify").Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Execute("drop schema _default, _system cascade");
        Execute("checkpoint");
        return ledgers[0] + (ledgers.Length > 1 ? $", and {ledgers.Length - 1} more" : "");
    }

    public void PrintCostliestStatements()
    {
        Rows("""
            select lpad(round(total_exec_time)::text, 7) || ' ms', lpad(calls::text, 7) || ' calls',
                   left(regexp_replace(query, '\s+', ' ', 'g'), 110)
            from pg_stat_statements order by total_exec_time desc limit 14
            """).ForEach(Console.WriteLine);

        Execute("select pg_stat_statements_reset()");
    }

    public double Number(string sql) => double.Parse(Rows(sql)[0], CultureInfo.InvariantCulture);

    public List<string> Rows(string sql)
    {
        using var command = database.CreateCommand(sql);
        command.AllResultTypesAreUnknown = true;
        using var reader = command.ExecuteReader();
        List<string> rows = [];
        while (reader.Read())
            rows.Add(string.Join("  ", Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)));

        return rows;
    }

    /// <summary>Runs a <c>sagaledger</c> command on this database.</summary>
    public (string Output, double PeakMegabytes) Command(params string[] arguments) =>
        Programs.Run("dotnet", [Programs.SagaLedger, .. arguments, "--postgres-uri", Uri]);

    public void Dispose()
    {
        database.Dispose();
        cluster.Stop(immediately: true);
        Directory.Delete(Folder, recursive: true);
    }
}
