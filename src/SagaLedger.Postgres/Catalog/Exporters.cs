using Npgsql;

namespace SagaLedger.Postgres.Catalog;

/// <param name="Config">JSON, which may hold secrets.</param>
public sealed record StoredExporter(Guid Id, DateTime CreatedAt, string Driver, string Config)
{
    public override string ToString() => $"{Driver} {Id}";
}

/// <summary>The exporters that <c>_system</c> lists.</summary>
public static class Exporters
{
    public static Task<List<StoredExporter>> ListExportersAsync(this LedgerDatabase database) =>
        ListAsync(database, Sql.True);

    public static async Task<StoredExporter?> FindExporterAsync(this LedgerDatabase database, Guid id) =>
        (await ListAsync(database, $"id = {id}")).SingleOrDefault();

    /// <returns>0 if there are <paramref name="most"/> already.</returns>
    public static Task<int> AddExporterAsync(this LedgerDatabase database, StoredExporter exporter, int most) =>
        database.Main.ChangeDurablyAsync($"""
            insert into _system.exporters
            select {exporter.Id}, {exporter.CreatedAt}, {exporter.Driver}, {exporter.Config}
            where (select count(*) from _system.exporters) < {most}
            """);

    public static Task<int> ReplaceExporterAsync(this LedgerDatabase database, Guid id, string driver, string config) =>
        database.Main.ChangeDurablyAsync(
            $"update _system.exporters set driver = {driver}, config = {config} where id = {id}");

    /// <summary>Deletes its pipelines too.</summary>
    public static async Task<int> DeleteExporterAsync(this LedgerDatabase database, Guid id)
    {
        if (await database.Main.ChangeDurablyAsync($"delete from _system.exporters where id = {id}") == 0)
            return 0;

        foreach (var (bucket, server, _) in await database.Catalog.ListBucketsAsync())
        {
            try
            {
                await database.ServerNamed(server)
                    .ChangeDurablyAsync($"delete from {Sql.Identifier(bucket)}.followers where exporter_id = {id}");
            }
            catch (Exception fault)
                when (fault is PostgresException or InvalidInputException || PostgresServer.IsOutage(fault))
            {
                // The bucket is away, or not yet upgraded. A pipeline without an exporter is never run or shown.
            }
        }

        return 1;
    }

    private static Task<List<StoredExporter>> ListAsync(LedgerDatabase database, Sql condition) =>
        database.Main.ListAsync(
            $"select id, created_at, driver, config from _system.exporters where {condition} order by created_at, id",
            row => new StoredExporter(row.Guid(), row.Date(), row.Text(), row.Text()));
}
