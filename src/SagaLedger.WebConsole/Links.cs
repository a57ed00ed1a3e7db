namespace SagaLedger.WebConsole;

/// <summary>The addresses of one ledger's pages. Names and ids go in the query, where any text is safe.</summary>
/// <param name="Root">The console's own address, with any prefix that the browser came by.</param>
public sealed record Links(string Root, string Ledger)
{
    public const string RootPath = Server.Access.ConsoleSession.RootPath;

    /// <summary>The date that the visitor looks at, which links to accounts and transfers keep.</summary>
    public string? AsOf { get; init; }

    public string Overview => $"{Root}/ledgers/{Ledger}";

    public string Accounts => $"{Overview}/accounts";

    public string Transfers => $"{Overview}/transfers";

    public string TrialBalance => $"{Overview}/trial-balance";

    public string Recovery => $"{Overview}/recovery";

    public string Search => $"{Overview}/search";

    public string Actions => $"{Overview}/actions";

    public static string With(string path, params (string Name, string? Value)[] query) =>
        path + QueryString.Create(
            query.Where(p => p.Value is not null).Select(p => KeyValuePair.Create(p.Name, p.Value)));

    public string Account(Address address) => With($"{Overview}/account", ("address", address.Text), ("asOf", AsOf));

    public string Reconciliation(Address address, Asset asset) =>
        With($"{Overview}/reconciliation", ("address", address.Text), ("asset", asset.Text));

    public string Transfer(string id) => With($"{Overview}/transfer", ("id", id), ("asOf", AsOf));

    public string Transaction(long id) => With($"{Overview}/transfer", ("transaction", $"{id}"), ("asOf", AsOf));

    public string TransfersOf(Address account, TransferState state) =>
        With(Transfers, ("account", account.Text), ("state", $"{state}"));

    public string Of(Transfer transfer) =>
        transfer.Id is { } id ? Transfer(id) : Transaction(transfer.TransactionId!.Value);

    /// <summary>The page that asks before an action is taken.</summary>
    public string Confirm(string action, string? target = null) =>
        With(Actions, ("action", action), ("target", target));
}
