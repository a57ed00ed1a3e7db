namespace SagaLedger.Postgres.Catalog;

public static class ConsoleKeys
{
    public static Task<List<string>> ListConsoleKeysAsync(this LedgerDatabase database) =>
        database.Main.ListAsync($"select xml from _system.console_keys", row => row.Text());

    public static Task AddConsoleKeyAsync(this LedgerDatabase database, string xml) =>
        database.Main.ReadAsync(
            connection => connection.ExecuteAsync($"insert into _system.console_keys (xml) values ({xml})"));
}
