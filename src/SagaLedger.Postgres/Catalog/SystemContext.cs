using Microsoft.EntityFrameworkCore;
using SagaLedger.Postgres.Migrations;

namespace SagaLedger.Postgres.Catalog;

/// <summary>The schema <c>_system</c>. Its tables are made by the SQL migrations, not by this model.</summary>
internal sealed class SystemContext(DbContextOptions<SystemContext> options) : DbContext(options)
{
    public DbSet<BucketRow> Buckets => Set<BucketRow>();

    public DbSet<LedgerRow> Ledgers => Set<LedgerRow>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.HasDefaultSchema(Migrator.SystemSchema);
        modelBuilder.Entity<BucketRow>().ToTable("bucket_homes").HasKey(bucket => bucket.Name);

        var ledgers = modelBuilder.Entity<LedgerRow>().ToTable("ledgers");
        ledgers.HasOne(ledger => ledger.Home).WithMany().HasForeignKey(ledger => ledger.Bucket);
        ledgers.Property(ledger => ledger.Features).HasColumnType("jsonb");
        ledgers.Property(ledger => ledger.Metadata).HasColumnType("jsonb");

        foreach (var property in modelBuilder.Model.GetEntityTypes().SelectMany(entity => entity.GetProperties()))
            property.SetColumnName(System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));
    }
}

internal sealed class BucketRow
{
    public required string Name { get; init; }

    public string? Server { get; init; }

    public DateTime AddedAt { get; init; }

    public DateTime? DeletedAt { get; set; }
}

internal sealed class LedgerRow
{
    public int Id { get; init; }

    public required string Name { get; init; }

    public required string Bucket { get; init; }

    public required string Features { get; init; }

    public required string Metadata { get; set; }

    public DateTime AddedAt { get; init; }

    public required BucketRow Home { get; init; }

    public Ledger ToLedger() =>
        new(Id, Name, Bucket, LedgerFeatures.Parse(Parse(Features)), Parse(Metadata),
            AddedAt, Home.Server, Home.DeletedAt);

    public static Metadata Parse(string json) =>
        System.Text.Json.JsonSerializer.Deserialize(json, StoredJson.Default.Metadata)!;
}
