using System.Globalization;
using Npgsql;
using SagaLedger.Postgres;

namespace SagaLedger.Bench;

/// <summary>One build of SagaLedger, and its database on the rig's PostgreSQL.</summary>
internal sealed class Site(string program, string heads, string uri) : IDisposable
{
    private readonly NpgsqlDataSource database = Connect(uri);

    public string Program => program;

    public string Uri => uri;

    /// <summary>The transfers that are committed, in all ledgers. Rates are counted here, not from answers.</summary>
    public long Committed => (long)Number($"select sum(transaction_count) from _default.{heads}");

    /// <summary>Every table of the bucket, with its indexes and its dead rows.</summary>
    public double BucketBytes => Number("""
        select sum(pg_total_relation_size(oid)) from pg_class
        where relkind = 'r' and relnamespace = '_default'::regnamespace
        """);

    /// <summary>Ends a part of the benchmark. It fails unless every ledger is sound.</summary>
    public string VerifyAndEmpty()
    {
        if (Rows("select from pg_namespace where nspname = '_default'") is [])
            return "nothing was written";

        var lines = Command("verify").Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Empty();
        return lines[0] + (lines.Length > 1 ? $", and {lines.Length - 1} more lines" : "");
    }

    public void Empty()
    {
        Execute("drop schema if exists _default, _system cascade");
        Execute("checkpoint");
    }

    public void Execute(string sql) => Rows(sql);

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
        Programs.Run("dotnet", [program, .. arguments, "--postgres-uri", uri]);

    public void Dispose() => database.Dispose();

    private static NpgsqlDataSource Connect(string uri)
    {
        var connection = PostgresUri.Parse(uri);
        (connection.CommandTimeout, connection.Timeout) = (0, 60);
        return NpgsqlDataSource.Create(connection);
    }
}
