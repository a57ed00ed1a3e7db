using SagaLedger.Client;

namespace SagaLedger.Reconciliation;

public sealed record ReconciledFiles(BankUpload Upload, ReconciliationReport Report);

/// <summary>
/// Which of a report's open items to show: how many of each side, and how many older ones to pass over.
/// </summary>
public sealed record ItemWindow(int Size = 100, int BankOffset = 0, int LedgerOffset = 0);

/// <param name="FirstLines">The first line of each of those matches, unless it is deleted.</param>
public sealed record BankOverview(
    ReconciliationReport Report,
    Page<BankStatement> Statements,
    Page<BankMatch> Matches,
    IReadOnlyDictionary<long, BankLine> FirstLines);
