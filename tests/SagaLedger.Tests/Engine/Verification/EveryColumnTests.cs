using Npgsql;

namespace SagaLedger.Tests.Engine.Verification;

public class EveryColumnTests
{
    // The columns that verification cannot check, and why.
    private static readonly Dictionary<string, string> Unchecked = new()
    {
        ["log.fingerprint"] = "It is of a request, which the log does not keep. Only its absence shows.",
        ["log.schema_version"] = "Formance's hash leaves it out.",
        ["ledger_heads.token"] = "It is random.",
        ["ledger_heads.last_imported_log_id"] = "The log does not say which entries were imported.",
        ["ledger_heads.last_format_1_log_id"] = "The log does not say when it was upgraded.",
        ["ledger_heads.reserved_at"] = "It is of a turn in flight, which is not history.",
        ["ledger_heads.in_flight"] = "It is a turn in flight, which recovery validates again.",
        ["log_blocks.ledger_id"] = "Without its last block, a ledger is as it was before the worker came.",
        ["event_cursors"] = "Progress, not history: a wrong one repeats or skips events.",
        ["followers"] = "Progress, not history: a wrong one repeats or skips deliveries.",
        ["confirmations"] = "Progress, not history: a wrong one costs a flush.",
        ["bank_"] = "Banks' statements and their matches are not in the log.",
        ["sagaledger_migrations"] = "Every start checks it.",
    };

    private static readonly Dictionary<string, string> Alterations = new()
    {
        ["timestamp with time zone"] = "coalesce({0}, now()) + interval '1 hour'",
        ["text"] = "coalesce({0}, '') || 'x'",
        ["bytea"] = "coalesce({0}, '') || 'x'",
        ["boolean"] = "not {0}",
        ["json"] = "'[[7,7]]'",
        ["jsonb"] = "'{{\"forged\": \"yes\"}}'",
        ["uuid"] = "gen_random_uuid()",
        ["ARRAY"] = "'{{7}}'",
    };

    [Fact]
    public async Task Altering_any_column_of_any_table_is_noticed()
    {
        await using var node = await Node.StartAsync(options => options with
        {
            Schedules = new() { BlockHasher = SagaLedger.Hosting.Workers.Schedule.Parse("* * * * * *") },
        });
        var (ledger, blocked) = (await node.Api.NewLedgerAsync(), await node.Api.NewLedgerAsync(
            new { features = new { HASH_LOGS = "ASYNC" } }));
        await EveryFeature.WriteAsync(ledger);
        await EveryFeature.WriteNewerAsync(ledger);
        await EveryFeature.WriteNewestAsync(ledger);
        await blocked.OpenAsync("a");

        // A position's late entries are summed only once it has many.
        var late = Enumerable.Range(0, 70).Select(i => new
        {
            movements = new[] { Leg("world", "late", 1) },
            timestamp = DateTime.UtcNow.AddSeconds(-i),
        });
        await ledger.OpenAsync("late");
        (await ledger.PostAsync("batches", new { commands = late })).Expect(200);
        await using var sql = await Database.ConnectAsync(node.PostgresUri);
        await sql.QueryAsync("set session_replication_role = replica; set search_path = _default");
        await Eventually(async () => await sql.QueryAsync("select from log_blocks") is not []);

        List<string> missed = [];
        foreach (var (table, column, type) in await ColumnsAsync(sql))
        {
            var owner = table == "log_blocks" ? blocked : ledger;
            var id = (await node.StoredAsync(owner)).Ledger.Id;
            var altered = string.Format(null, Alterations.GetValueOrDefault(type, "coalesce({0}, 0) + 1000"), column);
            var ours = table == "log_types" ? "true" : $"ledger_id = {id}";

            // The first row and the last that has a value: between them they are of several kinds.
            foreach (var order in new[] { "ctid", $"{column} is null, ctid desc" })
            {
                await sql.QueryAsync($"""
                    create temporary table saved as select * from {table};
                    update {table} set {column} = {altered}
                    where ctid = (select ctid from {table} where {ours} order by {order} limit 1)
                    """);
                if (await IsSoundAsync(node, owner))
                    missed.Add($"{table}.{column}");

                await sql.QueryAsync($"delete from {table}; insert into {table} select * from saved; drop table saved");
            }
        }

        Assert.Empty(missed);
        await node.AssertSoundAsync(ledger);
    }

    private static async Task<bool> IsSoundAsync(Node node, TestLedger ledger)
    {
        try
        {
            return (await node.VerifyAsync(ledger)).IsSound;
        }
        catch (LedgerGoneException)
        {
            return false;
        }
    }

    private static async Task<IEnumerable<(string Table, string Column, string Type)>> ColumnsAsync(
        NpgsqlConnection sql) =>
        from row in await sql.QueryAsync("""
            select table_name, column_name, data_type
            from information_schema.columns join information_schema.tables using (table_schema, table_name)
            where table_schema = '_default' and table_type = 'BASE TABLE' order by 1, ordinal_position
            """)
        let parts = row.Split('|')
        let names = new[] { parts[0], $"{parts[0]}.{parts[1]}", $"{parts[0].Split('_')[0]}_" }
        where !names.Any(Unchecked.ContainsKey)
        select (parts[0], parts[1], parts[2]);
}
