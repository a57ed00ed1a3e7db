using Npgsql;

namespace SagaLedger.Tests.Postgres.Migrations;

public class GuardTests : LedgerTest
{
    public static TheoryData<string> HistoryTables =>
        [
            "log",
            "log_blocks",
            "account_versions",
            "transaction_metadata",
            "plain_entries",
            "dated_entries",
            "hold_entries",
        ];

    [Theory]
    [MemberData(nameof(HistoryTables))]
    public async Task History_cannot_be_updated_deleted_or_truncated(string table)
    {
        string[] derived =
        [
            "current_metadata", "updated_at", "reverted_at", "total_input", "total_output", "dated_input",
            "dated_output", "is_unsummed",
            "is_late", "is_overtaken", "timely_input", "timely_output", "inserted_input", "inserted_output",
        ];
        var columns = await Database.QueryAsync(
            Node.PostgresUri,
            $"select column_name from information_schema.columns where (table_schema, table_name) = "
            + $"('_default', '{table}')");

        Assert.NotEmpty(columns);
        await RefusedAsync($"delete from {table} where false", "is history: DELETE");
        foreach (var column in columns)
        {
            var update = $"update {table} set {column} = {column} where false";
            await (derived.Contains(column) ? RunAsync(update) : RefusedAsync(update, "is history: UPDATE"));
        }

        // A bucket of its own, since a truncate waits for every reader of the table.
        await Api.NewLedgerAsync(new { bucket = Ledger.Name });
        await RefusedAsync($"truncate {Ledger.Name}.{table}", "is history: TRUNCATE");
    }

    [Theory]
    [InlineData(0, "does not follow")]
    [InlineData(1, "duplicate key")]
    [InlineData(3, "version 3 of account ada does not follow")]
    public async Task An_account_takes_only_its_next_version(int version, string saying)
    {
        await Ledger.OpenAsync("ada");

        await RefusedAsync(
            $"""
            insert into account_versions
            select account_id,
                log_id, date, ledger_id, {version}, flags, address, policy, floor, book, 0, 0, 0, metadata, metadata
            from account_versions where ledger_id = {await IdAsync()}
            """,
            saying);
    }

    [Theory]
    [InlineData("(1, 9, 'USD', 5, 0)")]
    [InlineData("(1, 9, 'USD', 5, 0), (2, 9, 'EUR', 0, 5)")]
    [InlineData("(1, 9, 'USD', 5, 0), (2, 8, 'USD', 0, 5)")]
    public async Task Entries_must_balance_for_each_transaction_and_asset(string rows) => await RefusedAsync(
        $"""
        insert into plain_entries (
            ledger_id, created_id, sides, consumed, total_input, total_output, dated_input, dated_output,
            position_id, transaction_id, asset, input, output)
        select {await IdAsync()}, 0, 1, '[]', 0, 0, 0, 0, * from (values {rows}) forged
        """,
        "do not balance");

    private async Task<int> IdAsync() => (await Node.StoredAsync(Ledger)).Ledger.Id;

    private Task RunAsync(string sql) => Database.ExecuteAsync(Node.PostgresUri, $"set search_path = _default; {sql}");

    private async Task RefusedAsync(string sql, string saying) =>
        Assert.Contains(saying, (await Assert.ThrowsAsync<PostgresException>(() => RunAsync(sql))).MessageText);
}
