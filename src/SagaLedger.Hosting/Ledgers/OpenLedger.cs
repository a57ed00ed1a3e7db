using SagaLedger.Hosting.Accounts;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Formance;
using SagaLedger.Hosting.Operations;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Ledgers;

internal sealed class LedgerNotFoundException(string name)
    : Exception(
        $"There is no ledger {UserText.Quote(name)}. Create it with POST /v2/{{ledger}}, or with sagaledger create.");

/// <summary>What can be done with one ledger. Its store and its writer stay behind these operations.</summary>
internal sealed class OpenLedger
{
    private readonly Reconciliation.Reconciler reconciler;

    public OpenLedger(StoredLedger stored, WriterServices services, TimeProvider clock)
    {
        (Ledger, Accounts, Statements, Transfers) = (stored.Ledger, new(stored), new(stored), new(stored));
        (Transactions, Reports, Schemas) = (new(stored), new(stored), new(stored));
        (Log, Events, Views, TrialBalances) = (new(stored), new(stored), new(stored, clock), new(stored));
        Commands = new(new LedgerWriter(stored.Store, services), Transactions);
        Sagas = new(stored, Commands, clock);
        Limits = new(stored, clock);
        reconciler = new(stored, clock);
    }

    public Ledger Ledger { get; }

    public string Name => Ledger.Name;

    public Dispatcher Commands { get; }

    public SagaOperations Sagas { get; }

    public AccountReads Accounts { get; }

    public LimitReads Limits { get; }

    public StatementReads Statements { get; }

    public TrialBalanceReads TrialBalances { get; }

    public TransferReads Transfers { get; }

    public TransactionReads Transactions { get; }

    public ReportReads Reports { get; }

    public SchemaReads Schemas { get; }

    public LedgerLog Log { get; }

    public LedgerEvents Events { get; }

    public OperatorViews Views { get; }

    /// <summary>The reconciliation of one account, in one asset, with its bank.</summary>
    public Banks.BankOperations Bank(string? address, string? asset) =>
        new(reconciler, new(Address.Parse(address, "address"), Asset.Parse(asset, "asset")));
}
