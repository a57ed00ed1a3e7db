using SagaLedger.Engine.Store;
using SagaLedger.Engine.Verification;
using SagaLedger.Postgres.Following;
using SagaLedger.Postgres.Migrations;
using SagaLedger.Postgres.Queries;
using SagaLedger.Postgres.Store;
using SagaLedger.Postgres.Verification;

namespace SagaLedger.Postgres;

/// <summary>One ledger on PostgreSQL: the store that its writer uses, and its queries.</summary>
public sealed class StoredLedger
{
    private readonly LedgerScope scope;
    private readonly ConvoyGate gate;

    internal StoredLedger(LedgerScope scope, ConvoyGate gate)
    {
        (this.scope, this.gate) = (scope, gate);
        Store = new PostgresStore(scope, gate);
        Accounts = new(scope);
        Postings = new(scope);
        Transfers = new(scope);
        Log = new(scope);
        Followers = new(scope);
        AccountSearch = new(scope);
        Transactions = new(scope);
        Volumes = new(scope);
        Blocks = new(scope);
        Statements = new(scope);
        TrialBalances = new(scope);
        Activity = new(scope);
        TransferSearch = new(scope);
        Schemas = new(scope);
    }

    public Ledger Ledger => scope.Ledger;

    /// <summary>The last entry that was stored before the upgrade to format 2.</summary>
    public long LastFormat1LogId { get; internal init; } = -1;

    public ILedgerStore Store { get; }

    /// <summary>For reconciliation, which keeps tables of its own beside the ledger's.</summary>
    internal LedgerScope Scope => scope;

    /// <summary>Gives the facts that rules decide on, without the ledger's lock.</summary>
    public IFactSource Facts => new UnlockedReader(scope);

    public AccountQueries Accounts { get; }

    public PostingQueries Postings { get; }

    public TransferQueries Transfers { get; }

    public LogQueries Log { get; }

    public FollowerQueries Followers { get; }

    public AccountSearch AccountSearch { get; }

    public TransactionSearch Transactions { get; }

    public VolumeQueries Volumes { get; }

    public BlockQueries Blocks { get; }

    public StatementQueries Statements { get; }

    public TrialBalanceQueries TrialBalances { get; }

    public ActivityQueries Activity { get; }

    public TransferSearch TransferSearch { get; }

    public SchemaQueries Schemas { get; }

    /// <summary>Runs several queries on one state of the ledger, so that their figures held together.</summary>
    public Task<T> InSnapshotAsync<T>(Func<StoredLedger, Task<T>> read) =>
        scope.InSnapshotAsync(snapshot => read(new(snapshot, gate) { LastFormat1LogId = LastFormat1LogId }));

    public Task<IReadOnlyList<MigrationStatus>> ListMigrationsAsync() =>
        scope.Server.TranslateAsync(new Migrator(scope.Server, Ledger.Bucket).ListAsync());

    /// <param name="locked">Whether to stop the ledger's writes meanwhile, which a repair needs.</param>
    public Task<T> AuditAsync<T>(bool locked, Func<ILedgerAudit, Task<T>> check)
    {
        return scope.Server.TranslateAsync(RunAsync());

        async Task<T> RunAsync()
        {
            await using var audit = await PostgresAudit.BeginAsync(scope, locked);
            return await check(audit);
        }
    }
}
