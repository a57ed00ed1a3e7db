using System.Data.Common;
using static SagaLedger.Tables.Generation.Quoting;

namespace SagaLedger.Tables.Generation;

/// <summary>
/// What a ledger table has in the database. Two of these tell what applying a file has really changed.
/// </summary>
internal sealed class Inventory(Dictionary<string, (string Shown, string Definition)> items)
{
    private Dictionary<string, (string Shown, string Definition)> Items => items;

    public static async Task<Inventory> ReadAsync(
        TableSql sql, DbTransaction transaction, CancellationToken cancellation)
    {
        await using var command = transaction.Connection!.CreateCommand();
        (command.CommandText, command.Transaction) = (Query(sql), transaction);
        await using var reader = await command.ExecuteReaderAsync(cancellation).ConfigureAwait(false);
        Dictionary<string, (string, string)> items = [];
        while (await reader.ReadAsync(cancellation).ConfigureAwait(false))
            items[reader.GetString(0)] = (reader.GetString(1), reader.GetString(2));

        return new(items);
    }

    public IEnumerable<string> ChangesTo(Inventory after) => items.Count == 0
        ? ["is created"]
        : items.Keys.Union(after.Items.Keys).Select(name => Describe(name, after)).OfType<string>();

    // Each row has a name, what to show of it, and what to compare.
    private static string Query(TableSql sql)
    {
        var (table, floor) =
            ($"to_regclass({Text(sql.Table)})", $"to_regprocedure({Text(sql.Helper("floor") + "()")})");
        return $"""
            select 'the column ' || attname, shown, shown
            from pg_attribute, concat(format_type(atttypid, atttypmod), case when attnotnull then ' not null' end) shown
            where attrelid = {table} and attnum > 0 and not attisdropped
            union all
            select 'the floor', concat('minBalance ', substring(prosrc from 'balance < ([^ ]+)')), prosrc
            from pg_proc where oid = {floor}
            union all
            select 'the key ' || pg_get_constraintdef(oid), '', ''
            from pg_constraint where conrelid = {table} and contype = 'f'
            union all
            select format('the %s %s', part.type, part.identity), '', coalesce(case part.type
                when 'view' then pg_get_viewdef(objoid) when 'function' then pg_get_functiondef(objoid) end, '')
            from pg_description, pg_identify_object(classoid, objoid, 0) part
            where description = {sql.Mark} and part.type <> 'table' and objoid is distinct from {floor}::oid
            """;
    }

    private string? Describe(string name, Inventory after)
    {
        var (had, has) = (items.TryGetValue(name, out var was), after.Items.TryGetValue(name, out var now));
        return (had, has) switch
        {
            (false, _) => $"gains {name}{Aside(now.Shown)}",
            (_, false) => $"loses {name}{Aside(was.Shown)}",
            _ when was == now => null,
            _ => was.Shown == now.Shown ? $"changes {name}" : $"changes {name} from {was.Shown} to {now.Shown}",
        };

        static string Aside(string shown) => shown == "" ? "" : $" ({shown})";
    }
}
