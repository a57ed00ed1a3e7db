using Npgsql;
using SagaLedger.Tables;

namespace SagaLedger.Tests.Tables;

public sealed class TableChangeTests : IAsyncLifetime
{
    private const string Floor = """, "minBalance": {"by": ["sku"], "min": 0}""";

    private string uri = null!;

    public async ValueTask InitializeAsync() => uri = await Servers.NewDatabaseAsync();

    public ValueTask DisposeAsync() => default;

    [Fact]
    public async Task It_says_what_it_changes_and_a_dry_run_says_the_same_and_changes_nothing()
    {
        using var scratch = new Scratch();
        Assert.Equal(["is created"], await ApplyAsync(File("text", Floor)));
        string[] apply = ["tables", "apply", scratch.Write("tables.json", File("text")), "--postgres-uri", uri];

        var rehearsed = await Child.CliAsync([.. apply, "--dry-run"]);

        Assert.StartsWith("shop.stock loses the floor (minBalance 0).\nThat is what it would do.", rehearsed.Output);
        Assert.Equal(["loses the floor (minBalance 0)"], await ApplyAsync(File("text")));
        Assert.Empty(await ApplyAsync(File("text")));
        await Database.ExecuteAsync(uri, "insert into shop.stock (sku, value) values ('nails', -3), ('bolts', 1)");
        var refused = await Assert.ThrowsAsync<PostgresException>(() => ApplyAsync(File("text", Floor)));
        Assert.EndsWith("""such as {"sku": "nails", "balance": -3}""", refused.MessageText);
    }

    [Theory]
    [InlineData("varchar(10)", "varchar(50)", true)]
    [InlineData("varchar(10)", "text", true)]
    [InlineData("integer", "bigint", true)]
    [InlineData("numeric(6, 2)", "numeric(10,4)", true)]
    [InlineData("varchar(10)", "varchar(9)", false)]
    [InlineData("text", "varchar(50)", false)]
    [InlineData("numeric(6,2)", "numeric(7,4)", false)]
    [InlineData("bigint", "numeric(18)", false)]
    public async Task A_column_is_widened_and_never_narrowed_and_its_views_keep_their_grants(
        string from, string to, bool widens)
    {
        await ApplyAsync(File(from, Floor));
        await Database.ExecuteAsync(
            uri, "insert into shop.stock (sku, value) values ('7', 1); grant select on api.stock to pg_monitor");

        var failure = await Record.ExceptionAsync(async () =>
            Assert.Contains(await ApplyAsync(File(to, Floor)), change => change.Contains("the column sku from")));

        Assert.True(widens ? failure is null : failure?.Message.Contains("could lose data") is true, $"{failure}");
        Assert.Equal(
            ["t|1"],
            await Database.QueryAsync(
                uri, "select has_table_privilege('pg_monitor', 'api.stock', 'select'), value from api.stock"));
    }

    private static string File(string type, string more = "") => $$"""
        {"tables": [{"schema": "shop", "name": "stock", "columns": [{"name": "sku", "type": "{{type}}"}],
          "api": true, "balances": ["sku"], "events": [{"name": "receive"}]{{more}} }]}
        """;

    private async Task<List<string>> ApplyAsync(string json)
    {
        await using var connection = await Database.ConnectAsync(uri);
        return [.. (await LedgerTables.Parse(json).ApplyAndReportAsync(connection, dryRun: false))["shop.stock"]];
    }
}
