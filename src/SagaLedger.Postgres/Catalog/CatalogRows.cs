using Npgsql;

namespace SagaLedger.Postgres.Catalog;

/// <param name="Server">Null for the main one.</param>
internal sealed record BucketRow(string Name, string? Server, DateTime? DeletedAt);

/// <summary>Reads the rows of <c>_system</c>.</summary>
internal static class CatalogRows
{
    /// <summary>The ledgers are <c>l</c>, and their buckets <c>b</c>.</summary>
    public static Sql SelectLedgers { get; } = Sql.Raw("""
        select l.id, l.name, l.bucket, l.features, l.metadata, l.added_at, b.server, b.deleted_at
        from _system.ledgers l join _system.bucket_homes b on b.name = l.bucket
        """);

    public static Sql SelectBuckets { get; } = Sql.Raw("select name, server, deleted_at from _system.bucket_homes");

    public static Ledger ReadLedger(Row row) => new(
        row.Int32(),
        row.Text(),
        row.Text(),
        LedgerFeatures.Parse(row.Metadata()),
        row.Metadata(),
        row.Date(),
        row.OrNull<string>(),
        row.DateOrNull());

    public static BucketRow ReadBucket(Row row) => new(row.Text(), row.OrNull<string>(), row.DateOrNull());

    /// <summary>Writes wait for this, so it must not wait long for a host that has fallen silent.</summary>
    public static async Task<Ledger?> FindLedgerAsync(this NpgsqlConnection system, string name) =>
        (await system.ListAsync($"{SelectLedgers} where l.name = {name}", ReadLedger, SessionLock.AnswerTimeoutSeconds))
        .SingleOrDefault();

    public static async Task<BucketRow?> FindBucketAsync(this NpgsqlConnection system, string name) =>
        (await system.ListAsync($"{SelectBuckets} where name = {name}", ReadBucket)).SingleOrDefault();
}
