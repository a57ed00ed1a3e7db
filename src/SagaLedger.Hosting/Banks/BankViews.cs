namespace SagaLedger.Hosting.Banks;

/// <summary>What the console shows of one account's reconciliation. All of it is from one moment.</summary>
/// <param name="FirstLines">The first line of each of those matches, unless it is deleted.</param>
internal sealed record BankView(
    Client.ReconciliationReport Report,
    Page<Client.BankLine> AtBank,
    Page<Client.BankTransaction> InLedger,
    Page<Client.BankStatement> Statements,
    Page<Client.BankMatch> Matches,
    IReadOnlyDictionary<long, Client.BankLine> FirstLines);

/// <summary>Which page of each of a <see cref="BankView"/>'s lists to show. The first two have one size.</summary>
internal sealed record BankPages(PageRequest AtBank, PageRequest InLedger, PageRequest Statements, PageRequest Matches);

/// <summary>What storing some files did, and how the account stands afterwards.</summary>
internal sealed record FilesOutcome(Client.BankUpload Upload, Client.ReconciliationReport Report);
