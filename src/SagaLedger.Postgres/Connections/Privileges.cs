namespace SagaLedger.Postgres;

/// <summary>Whether our role may do its work. A commit of its own succeeds even where it may not.</summary>
internal static class Privileges
{
    private static readonly (string Table, string Privilege)[] Needed =
    [
        ("ledgers", "select"), ("bucket_homes", "select"), ("ledger_heads", "select"), ("ledger_heads", "update"),
        ("log", "select"), ("log", "insert"), ("plain_entries", "insert"), ("dated_entries", "insert"),
        ("accounts", "insert"), ("account_versions", "insert"), ("account_positions", "update"), ("holds", "insert"),
        ("transfer_terms", "insert"), ("account_positions", "insert"), ("late_sums", "insert"), ("holds", "update"),
        ("accounts", "update"),
    ];

    /// <returns>Those of the schemas in which it lacks a privilege that writes need.</returns>
    public static Task<List<string>> FindForbiddenAsync(this PostgresServer server, string[] schemas) =>
        server.ReadAsync(
            connection => connection.ListAsync(
                $"""
                select distinct n.nspname::text
                from unnest({Array.ConvertAll(Needed, need => need.Table)},
                            {Array.ConvertAll(Needed, need => need.Privilege)}) need (name, privilege)
                join pg_class c on c.relname = need.name::name join pg_namespace n on n.oid = c.relnamespace
                where n.nspname = any({schemas})
                  and not (has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, need.privilege))
                """,
                row => row.Text(),
                timeoutSeconds: 2),
            server.Control);
}
