namespace SagaLedger.Postgres.Store;

/// <summary>Where one ledger's rows are.</summary>
internal sealed record LedgerScope(PostgresServer Server, Ledger Ledger, Sql Schema)
{
    public LedgerScope(PostgresServer server, Ledger ledger)
        : this(server, ledger, Sql.Identifier(ledger.Bucket))
    {
    }

    public int Id => Ledger.Id;

    public LedgerFeatures Features => Ledger.Features;
}
