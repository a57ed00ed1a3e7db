using SagaLedger.Engine.Store;
using SagaLedger.Engine.Verification;
using SagaLedger.Postgres.Migrations;
using SagaLedger.Postgres.Queries;
using SagaLedger.Postgres.Store;
using SagaLedger.Postgres.Verification;

namespace SagaLedger.Postgres;

/// <summary>One ledger on PostgreSQL: the store that its writer uses, and its queries.</summary>
public sealed class StoredLedger
{
    private readonly LedgerScope scope;

    internal StoredLedger(LedgerScope scope, ConvoyGate gate)
    {
        this.scope = scope;
        Store = new PostgresStore(scope, gate);
        Accounts = new(scope);
        Postings = new(scope);
        Transfers = new(scope);
        Log = new(scope);
        AccountSearch = new(scope);
        Transactions = new(scope);
        Volumes = new(scope);
        Blocks = new(scope);
        Statements = new(scope);
        Activity = new(scope);
    }

    public Ledger Ledger => scope.Ledger;

    public ILedgerStore Store { get; }

    public AccountQueries Accounts { get; }

    public PostingQueries Postings { get; }

    public TransferQueries Transfers { get; }

    public LogQueries Log { get; }

    public AccountSearch AccountSearch { get; }

    public TransactionSearch Transactions { get; }

    public VolumeQueries Volumes { get; }

    public BlockQueries Blocks { get; }

    public StatementQueries Statements { get; }

    public ActivityQueries Activity { get; }

    public Task<IReadOnlyList<MigrationStatus>> ListMigrationsAsync() =>
        new Migrator(scope.Server, Ledger.Bucket).ListAsync();

    /// <param name="locked">Whether to stop the ledger's writes meanwhile, which a repair needs.</param>
    public Task<ILedgerAudit> BeginAuditAsync(bool locked = false) => PostgresAudit.BeginAsync(scope, locked);
}
