using System.Security.Cryptography;
using System.Text;

namespace SagaLedger.Postgres.Catalog;

/// <summary>
/// Filters that are too long to travel in their cursors. Each is kept for 30 days after its last use, unless newer ones
/// need its room.
/// </summary>
public static class CursorFilters
{
    private const int MostBytes = 16 << 20;

    /// <returns>The name that it is kept under.</returns>
    public static async Task<string> KeepFilterAsync(this LedgerDatabase database, string filter)
    {
        var bytes = Encoding.UTF8.GetBytes(filter);
        var hash = SHA256.HashData(bytes);
        var batch = new StatementBatch();
        batch.Add($"""
            insert into _system.cursor_filters as kept values ({hash}, now(), {bytes})
            on conflict (hash) do update set used_at = now() where kept.used_at < now() - interval '1 minute'
            """);
        batch.Add($"""
            delete from _system.cursor_filters where hash in (
                select hash from _system.cursor_filters
                join (select hash, sum(octet_length(filter)) over (order by used_at desc, hash) as with_newer
                      from _system.cursor_filters) weighed using (hash)
                where hash <> {hash} and (with_newer > {MostBytes} or used_at < now() - interval '30 days')
                for update of cursor_filters skip locked)
            """);
        await database.Main.ReadAsync(async connection =>
        {
            await batch.RunAsync(connection);
            return true;
        });
        return Convert.ToHexStringLower(hash);
    }

    public static async Task<string?> FindFilterAsync(this LedgerDatabase database, string name) =>
        name.Length == 2 * SHA256.HashSizeInBytes && name.All(char.IsAsciiHexDigit)
            ? (await database.Main.ListAsync(
                $"select filter from _system.cursor_filters where hash = {Convert.FromHexString(name)}",
                row => Encoding.UTF8.GetString(row.Get<byte[]>()))).SingleOrDefault()
            : null;
}
