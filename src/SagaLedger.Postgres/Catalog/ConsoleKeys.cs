namespace SagaLedger.Postgres.Catalog;

public static class ConsoleKeys
{
    public static Task<List<string>> ListConsoleKeysAsync(this LedgerDatabase database) =>
        database.Main.ListAsync($"select xml from _system.console_keys", row => row.Text());

    public static Task AddConsoleKeyAsync(this LedgerDatabase database, string xml) =>
        database.Main.ReadAsync(
            connection => connection.ExecuteAsync($"insert into _system.console_keys (xml) values ({xml})"));

    public static Task EndSessionsAsync(this LedgerDatabase database, Guid browser, TimeSpan remember) =>
        database.Main.ChangeDurablyAsync($"""
            with forgotten as (delete from _system.ended_sessions where kept_until < now())
            insert into _system.ended_sessions
            values ({browser}, now() + make_interval(secs => {remember.TotalSeconds}))
            on conflict do nothing
            """);

    public static async Task<bool> HaveSessionsEndedAsync(this LedgerDatabase database, Guid browser) =>
        await database.Main.ListAsync(
            $"select from _system.ended_sessions where browser = {browser}", _ => true) is [_];
}
