using System.Data;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql;
using SagaLedger.Tables;

namespace SagaLedger.Tests.Tables;

public sealed class LedgerTablesTests : IAsyncLifetime
{
    private const string Stock = """
        "columns": [{"name": "sku", "type": "text"}, {"name": "bin", "type": "varchar(8)", "nullable": true}],
        "api": true, "latest": ["sku"], "balances": ["sku"], "minBalance": {"by": ["sku", "bin"], "min": 0},
        "events": [{"name": "receive"}, {"name": "count", "mode": "diff", "keys": ["sku", "bin"]}]
        """;

    private const string Journal = """
        "kind": "doubleEntry", "valueType": "numeric", "key": "uuid", "columns": [{"name": "account", "type": "text"}],
        "api": true, "balances": ["account"], "events": [{"name": "post"}, {"name": "set", "mode": "diff", "keys":
         ["account"]}]
        """;

    private const string Entry = "'00000000-0000-0000-0000-000000000007'";

    private string uri = null!;

    // The tables belong to an ordinary role, since nothing may need a superuser.
    public async ValueTask InitializeAsync()
    {
        var (admin, role) = (await Servers.NewDatabaseAsync(), $"r{Guid.NewGuid():N}");
        await Database.ExecuteAsync(
            admin,
            $"create role {role} login password 'pw'; grant create on database {admin.Split("dbname=")[1]} to {role}");
        uri = $"{admin}&user={role}&password=pw";
    }

    public ValueTask DisposeAsync() => default;

    [Fact]
    public async Task A_table_takes_inserts_only_and_stamps_each_with_its_own_time()
    {
        await ApplyAsync(Stock);

        await QueryAsync(
            "begin; insert into s.t (sku, value) values ('a', 1); select pg_sleep(0.01); insert into api.t (sku, "
            + "value) values ('a', 2); commit");

        Assert.Equal(["2"], await QueryAsync("select count(distinct created_at) from s.t"));
        foreach (var change in new[]
        {
            "update s.t set value = 9",
            "delete from s.t",
            "truncate s.t",
            "update api.t set value = 9",
            "delete from api.t",
        })
            await RefusedAsync(change, "is not allowed");
    }

    [Theory]
    [InlineData("s.t")]
    [InlineData("api.t")]
    public async Task A_statement_with_an_unbalanced_entry_fails_whole_and_names_it(string target)
    {
        await ApplyAsync(Journal);
        string Insert(string credit) =>
            $"insert into {target} (entry_id, account, direction, value) values ({Entry}, 'cash', 'debit', 2.50), "
            + $"({Entry}, 'sales', 'credit', {credit})";

        await RefusedAsync(Insert("2.49"), $"entry {Entry.Trim('\'')} does not balance");
        await RefusedAsync(Insert("'NaN'"), "value_is_finite");
        await QueryAsync(Insert("2.5"));
        await QueryAsync("""select s.t_set('[{"account": "cash", "value": 1}, {"account": "sales", "value": -1}]')""");

        Assert.Equal(["cash|1.00", "sales|-1.0"], await QueryAsync("select * from s.t_balances order by 1"));
        await RefusedAsync(
            """select s.t_post('[{"account": "cash", "direction": "debit", "value": 1}]')""", "does not balance");
    }

    [Theory]
    [InlineData("serial")]
    [InlineData("uuid")]
    public async Task The_latest_view_breaks_ties_by_insertion_order(string key)
    {
        await ApplyAsync($$"""{{Stock}}, "key": "{{key}}", "latestView": "now" """);

        await QueryAsync(
            "insert into s.t (sku, value, created_at) select 'a', n, '2026-01-01' from generate_series(1, 200) n");

        Assert.Equal(["200"], await QueryAsync("select value from s.now"));
        Assert.DoesNotContain(await QueryAsync(
            "set enable_sort = off; explain select * from s.now where sku = 'a'"), line => line.Contains("Sort"));
    }

    [Theory]
    [InlineData(IsolationLevel.ReadCommitted)]
    [InlineData(IsolationLevel.RepeatableRead)]
    [InlineData(IsolationLevel.Serializable)]
    public async Task Twenty_connections_that_each_take_10_of_100_leave_exactly_0_and_equal_diffs_insert_once(
        IsolationLevel level)
    {
        await ApplyAsync(Stock);
        await QueryAsync("""select s.t_receive('[{"sku": "a", "value": 60}, {"sku": "a", "value": 40}]')""");

        var taken = await RaceAsync(level, "insert into s.t (sku, value) values ('a', -10)");
        await RaceAsync(level, """select s.t_count('[{"sku": "b", "value": 7}]')""");

        Assert.Equal(10, taken.Count(succeeded => succeeded));
        Assert.Equal(["a|0", "b|7"], await QueryAsync("select * from s.t_balances order by 1"));
    }

    [Fact]
    public async Task The_floor_never_reads_the_groups_history()
    {
        await ApplyAsync(Stock);
        await QueryAsync("insert into s.t (sku, value) select 'a', 1 from generate_series(1, 1000)");

        var read = await QueryAsync("""
            begin; insert into s.t (sku, value) values ('a', -1);
            select seq_scan + idx_scan from pg_stat_xact_user_tables where relname = 't'
            """);

        Assert.Equal(["0"], read);
    }

    [Fact]
    public async Task A_diff_inserts_only_differences_and_leaves_other_keys_alone()
    {
        await ApplyAsync(Stock);
        await QueryAsync(
            """select s.t_receive('[{"sku": "a", "value": 5}, {"sku": "b", "value": 5}, {"sku": "c", "value": 5}]')""");
        const string count =
            """select s.t_count('[{"sku": "a", "value": 3}, {"sku": "b", "value": 5}, {"sku": "d", "value": 1}]') is null""";

        Assert.Equal(["f", "t"], await QueryAsync($"{count}; {count}"));
        Assert.Equal(["5 5 5", "-2 1"], await QueryAsync(
            "select string_agg(value::text, ' ' order by id) from s.t group by entry_id order by min(id)"));
        await RefusedAsync(
            """select s.t_count('[{"sku": "a", "value": 1}, {"sku": "a", "value": 2}]')""", "listed twice");
        await RefusedAsync("""select s.t_count('[{"sku": "a"}]')""", "needs a value");
        await RefusedAsync(
            """select s.t_receive('[{"sku": "a", "value": 1, "bni": "x"}]')""", "\"bni\" is not a field");
        await RefusedAsync("""select s.t_receive('[{"sku": "a", "value": 1.5}]')""", "1.5");
    }

    [Fact]
    public async Task Applying_again_changes_nothing_and_additions_are_applied()
    {
        const string catalog =
            "select md5(string_agg(oid || ':' || xmin, ',' order by oid)) from (select oid, xmin from pg_class union "
            + "all select oid, xmin from pg_proc) o";
        await ApplyAsync(
            """  "columns": [{"name": "sku", "type": "text"}], "balances": [], "minBalance": {}, "events": [{"name": "old"}]""");
        await QueryAsync("insert into s.t (sku, value) values ('a', 3)");
        await RefusedAsync("insert into s.t (sku, value) values ('b', -4)", "below the minimum of 0");

        await ApplyAsync(Stock + """, "valueType": "numeric" """);
        var before = await QueryAsync(catalog);
        await ApplyAsync(Stock + """, "valueType": "numeric" """);

        Assert.Equal(before, await QueryAsync(catalog));
        await RefusedAsync("insert into api.t (sku, value) values ('a', -3.5)", "would be -0.5");
        await RefusedAsync("select s.t_old('[]')", "does not exist");
    }

    [Theory]
    [InlineData("""  "columns": []""", "removing sku would lose its data")]
    [InlineData(
        """  "columns": [{"name": "sku", "type": "varchar(2)"}]""", "columns[0].type: changing it from varchar(9)")]
    [InlineData(
        """  "columns": [{"name": "sku", "type": "varchar(9)"}, {"name": "lot", "type": "text"}]""",
        "columns[1]: must be nullable")]
    [InlineData(
        """  "columns": [{"name": "sku", "type": "varchar(9)"}, {"name": "lot", "type": "txet"}]""",
        "columns[1].type: there is no type txet")]
    [InlineData(
        """  "columns": [{"name": "sku", "type": "varchar(9)"}], "kind": "doubleEntry" """, "kind: cannot change")]
    [InlineData(
        """  "columns": [{"name": "sku", "type": "varchar(9)"}], "minBalance": {"by": ["sku"]}""", "below it already")]
    [InlineData(
        """  "columns": [{"name": "sku", "type": "varchar(9)"}], "latest": [], "latestView": "theirs" """,
        "belongs to something else")]
    [InlineData(
        """  "columns": [{"name": "sku", "type": "varchar(9)", "references": "s.theirs.code"}]""", "foreign key")]
    public async Task A_change_that_cannot_be_made_is_refused_with_its_reason(string options, string saying)
    {
        await ApplyAsync("""  "columns": [{"name": "sku", "type": "varchar(9)"}]""");
        await QueryAsync(
            "insert into s.t (sku, value) values ('a', -1); create table s.theirs (code text primary key)");

        var refusal = await Assert.ThrowsAsync<PostgresException>(() => ApplyAsync(options));

        Assert.StartsWith("$.tables[0] (\"s\".\"t\"): ", refusal.MessageText);
        Assert.Contains(saying, refusal.MessageText);
        Assert.Contains(
            "not a ledger table",
            (await Assert.ThrowsAsync<PostgresException>(() => ApplyAsync(Stock, "theirs"))).MessageText);
    }

    [Theory]
    [InlineData("""  "columns": [{"name": "a", "type": "text); drop table x; --"}]""", "$.tables[0].columns[0].type")]
    [InlineData("""  "columns": [{"name": "a", "type": "text primary key"}]""", "$.tables[0].columns[0].type")]
    [InlineData("""  "columns": [{"name": "value", "type": "text"}]""", "$.tables[0].columns[0].name")]
    [InlineData("""  "columns": [], "balances": ["sku"]""", "$.tables[0].balances[0]")]
    [InlineData("""  "columns": [], "kind": "triple" """, "$.tables[0].kind")]
    [InlineData("""  "columns": [], "events": [{"name": "e", "mode": "diff"}]""", "$.tables[0].events[0].keys")]
    [InlineData("""  "columns": [], "latest": [], "latestView": "t" """, "$.tables[0].latestView")]
    [InlineData("""  "colums": []""", "$.tables[0].colums")]
    [InlineData("""  "columns": [""", "$")]
    public void A_mistake_in_the_file_is_reported_with_its_path(string options, string path) =>
        Assert.Equal(path, Assert.Throws<LedgerTablesException>(() => LedgerTables.Parse(File(options))).Path);

    [Fact]
    public async Task Any_name_stays_a_name_through_the_command_line()
    {
        const string odd = "o'\"; \\ $body0$ $body1$ % é";
        var (json, quoted) = (Api.Serialize(new[] { odd })[1..^1], $"\"{odd.Replace("\"", "\"\"")}\"");
        using var scratch = new Scratch();
        var file = scratch.Write("tables.json", $$$"""
            {"tables": [{"schema": {{{json}}}, "name": {{{json}}}, "api": true, "latest": [{{{json}}}], "balances": ["found"],
              "columns": [{"name": {{{json}}}, "type": "int"}, {"name": "found", "type": "int"},
                {"name": "rows", "type": "int"}, {"name": "t", "type": "int"}],
              "minBalance": {"by": [{{{json}}}, "t", "found"]},
                  "events": [{"name": "e", "mode": "diff", "keys": [{{{json}}}, "rows"]}]}]}
            """);

        await QueryAsync((await Child.CliAsync("tables", "sql", file)).Succeeded().Output);
        (await Child.CliAsync("tables", "apply", file, "--postgres-uri", uri)).Succeeded();
        await QueryAsync(
            $$"""select {{quoted}}.{{quoted[..^1]}}_e"($j$[{ {{json}}: 1, "found": 2, "rows": 3, "t": 4, "value": 5}]$j$)""");

        Assert.Equal(["1|5"], await QueryAsync($"select {quoted}, value from api.{quoted}"));
    }

    [Fact]
    public async Task An_Entity_Framework_migration_can_apply_them()
    {
        var settings = SagaLedger.Postgres.PostgresUri.Parse(uri).ConnectionString;
        await using var context = new StockContext(new DbContextOptionsBuilder()
            .UseNpgsql(settings, npgsql => npgsql.MigrationsHistoryTable("history", "ef")).Options);

        await context.Database.MigrateAsync();

        await RefusedAsync("insert into s.t (sku, value) values ('a', -1)", "below the minimum");
    }

    private static string File(string options, string name = "t") =>
        $$"""{"tables": [{"schema": "s", "name": "{{name}}", {{options}}}]}""";

    private async Task ApplyAsync(string options, string name = "t")
    {
        await using var connection = await Database.ConnectAsync(uri);
        await LedgerTables.Parse(File(options, name)).ApplyAsync(connection);
    }

    private Task<List<string>> QueryAsync(string sql) => Database.QueryAsync(uri, sql);

    private async Task RefusedAsync(string sql, string saying) =>
        Assert.Contains(saying, (await Assert.ThrowsAsync<PostgresException>(() => QueryAsync(sql))).MessageText);

    // All twenty have their snapshots before any of them writes.
    private async Task<bool[]> RaceAsync(IsolationLevel level, string sql)
    {
        var connections = await AtOnce(20, _ => Database.ConnectAsync(uri));
        var transactions = await AtOnce(20, async i =>
            (await connections[i].BeginTransactionAsync(level), await connections[i].QueryAsync("select 1")).Item1);
        return await AtOnce(20, async i =>
        {
            await using var connection = connections[i];
            for (var transaction = transactions[i]; ; transaction = await connection.BeginTransactionAsync(level))
            {
                try
                {
                    await connection.QueryAsync(sql);
                    await transaction.CommitAsync();
                    return true;
                }
                catch (PostgresException e)
                    when (e.SqlState is PostgresErrorCodes.SerializationFailure or PostgresErrorCodes.CheckViolation)
                {
                    await transaction.DisposeAsync();
                    if (e.SqlState == PostgresErrorCodes.CheckViolation)
                        return false;
                }
            }
        });
    }

    public sealed class StockContext(DbContextOptions options) : DbContext(options);

    [DbContext(typeof(StockContext))]
    [Migration("20260101000000_Stock")]
    public sealed class StockMigration : Migration
    {
        protected override void Up(MigrationBuilder migrationBuilder) =>
            migrationBuilder.ApplyLedgerTables(File(Stock));
    }
}
