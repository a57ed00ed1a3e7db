using Npgsql;

namespace SagaLedger.Postgres.Migrations;

/// <summary>
/// What operators have added to a schema, read before it is upgraded. The new objects then get the owner and the grants
/// of the old, whoever runs the upgrade, and whatever went with a replaced table is named.
/// </summary>
internal sealed class Inheritance(NpgsqlConnection connection, string schema)
{
    // Format 2 replaced these tables.
    private static readonly (string Old, string New)[] Successors =
    [
        ("heads", "ledger_heads"), ("logs", "log"), ("transactions", "log"), ("positions", "account_positions"),
        ("entries", "plain_entries"), ("entries", "dated_entries"), ("entries", "account_entries"),
    ];

    private long[] objects = [];
    private List<Grant> grants = [];
    private List<string> tables = [];
    private List<(long Table, string Description)> attachments = [];

    private Sql Namespace => $"(select oid from pg_namespace where nspname = {schema})";

    // A sequence of a column, and the type of a table or of an array, follow what they belong to.
    private Sql Objects => $"""
        select oid::bigint, case relkind when 'v' then 'view' when 'S' then 'sequence' else 'table' end as kind,
               format('%I.%I', {schema}, relname) as identity, relname::text as name, relowner as owner
        from pg_class c where relnamespace = {Namespace} and relkind in ('r', 'v', 'S')
          and not exists (select from pg_depend where objid = c.oid and classid = 'pg_class'::regclass
                          and deptype in ('a', 'i'))
        union all
        select oid::bigint, 'routine', format('%I.%I(%s)', {schema}, proname, pg_get_function_identity_arguments(oid)),
               proname::text, proowner
        from pg_proc where pronamespace = {Namespace}
        """;

    public async Task ReadAsync(IReadOnlyList<Migration> ours)
    {
        objects = [.. await connection.ListAsync($"select oid from ({Objects}) o", row => row.Int64())];
        var scripts = string.Concat(ours.Select(migration => migration.Script));
        tables = await connection.ListAsync(
            $"""
            select relname::text from pg_class
            where relnamespace = {Namespace} and relkind = 'r' and strpos({scripts}, relname) > 0
              and relname <> 'sagaledger_migrations'
            """,
            row => row.Text());
        grants = await connection.ListAsync(
            $"""
            select relname::text, case grantee when 0 then 'public' else quote_ident(pg_get_userbyid(grantee)) end,
                   privilege_type
            from pg_class, aclexplode(relacl) where relnamespace = {Namespace} and relkind = 'r' and grantee <> relowner
            """,
            row => new Grant(row.Text(), row.Text(), row.Text()));
        attachments = await connection.ListAsync(
            $"""
            select c.oid::bigint, format('%s of the table %I.%I', what, {schema}, c.relname)
            from pg_class c join (
                select tgrelid, 'the trigger ' || quote_ident(tgname) from pg_trigger join pg_proc p on p.oid = tgfoid
                where not tgisinternal
                  and not (p.pronamespace = {Namespace} and strpos({scripts}, 'function ' || p.proname || '(') > 0)
                union all
                select prrelid, 'the place in the publication ' || quote_ident(pubname)
                from pg_publication_rel join pg_publication p on p.oid = prpubid
                union all
                select polrelid, 'the policy ' || quote_ident(polname) from pg_policy
                union all
                select indrelid, 'the index ' || quote_ident(i.relname)
                from pg_index join pg_class i on i.oid = indexrelid
                where strpos({scripts}, i.relname) = 0 and not indisunique) attached (relation, what)
            on relation = c.oid
            where c.relnamespace = {Namespace} order by 2
            """,
            row => (row.Int64(), row.Text()));
    }

    /// <returns>What the upgrade has removed, in sentences.</returns>
    public async Task<List<string>> HandDownAsync()
    {
        var now = await connection.ListAsync(
            $"""
            select o.oid, kind, identity, name, quote_ident(pg_get_userbyid(nullif(first.relowner, o.owner)))
            from ({Objects}) o, pg_class first
            where first.relnamespace = {Namespace} and first.relname = 'sagaledger_migrations'
            """,
            row => (Id: row.Int64(), Kind: row.Text(), Identity: row.Text(), Name: row.Text(), row.OrNull<string>()));
        foreach (var (_, kind, identity, name, owner) in now.ExceptBy(objects, found => found.Id))
        {
            foreach (var (role, privilege) in GrantsFor(kind, name))
                await connection.ExecuteAsync(
                    Sql.Raw($"grant {privilege} on {(kind == "view" ? "" : kind)} {identity} to {role}"));

            if (owner is not null)
                await connection.ExecuteAsync(Sql.Raw($"alter {kind} {identity} owner to {owner}"));
        }

        return
        [
            .. attachments.Where(attached => !now.Exists(kept => kept.Id == attached.Table)).Select(attached =>
                $"{attached.Description} is gone, since that table is replaced. Make it again on the new one"),
        ];
    }

    // A role that could use every table can use the new ones too. Any other keeps only what a successor takes over.
    private IEnumerable<(string Role, string Privilege)> GrantsFor(string kind, string name)
    {
        var everywhere = grants.GroupBy(grant => grant.Role)
            .Where(role => !tables.Except(role.Select(grant => grant.Table)).Any())
            .SelectMany(role => role);
        var inherited = grants.Where(grant => Successors.Contains((grant.Table, name)));
        return everywhere.Concat(inherited)
            .Select(
                grant =>
                    (grant.Role, kind switch { "routine" => "execute", "sequence" => "usage", _ => grant.Privilege }))
            .Distinct();
    }

    private sealed record Grant(string Table, string Role, string Privilege);
}
