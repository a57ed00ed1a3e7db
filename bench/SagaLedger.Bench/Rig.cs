using SagaLedger.Postgres.Private;

namespace SagaLedger.Bench;

/// <summary>The one PostgreSQL that this build, the released one and the baseline share, with durability on.</summary>
internal sealed class Rig : IDisposable
{
    private readonly PostgresCluster cluster;

    /// <param name="profile">Whether to load <c>pg_stat_statements</c>, which costs a little.</param>
    /// <param name="released">The folder of the build to compare with.</param>
    public Rig(bool profile, string released)
    {
        string[] settings = ["fsync=on", "synchronous_commit=on", "max_connections=200"];
        cluster = new(Folder)
        {
            Settings = profile ? [.. settings, "shared_preload_libraries=pg_stat_statements"] : settings,
        };
        cluster.Start();

        Ours = new("artifacts/bin/SagaLedger.Cli/release/sagaledger.dll", "ledger_heads", cluster.Uri);
        Ours.Execute("create database released");
        Released = new($"{released}/sagaledger.dll", "ledger_heads", $"{cluster.Uri}&dbname=released");
        if (profile)
            Ours.Execute("create extension pg_stat_statements");
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("sagaledger-bench-").FullName;

    public Site Ours { get; }

    public Site Released { get; }

    public void PrintCostliestStatements()
    {
        Ours.Rows("""
            select lpad(round(total_exec_time)::text, 7) || ' ms', lpad(calls::text, 7) || ' calls',
                   left(regexp_replace(query, '\s+', ' ', 'g'), 110)
            from pg_stat_statements where dbid = (select oid from pg_database where datname = current_database())
            order by total_exec_time desc limit 14
            """).ForEach(Console.WriteLine);
        Ours.Execute("select pg_stat_statements_reset()");
    }

    public void Dispose()
    {
        Ours.Dispose();
        Released.Dispose();
        cluster.Stop(immediately: true);
        Directory.Delete(Folder, recursive: true);
    }
}
