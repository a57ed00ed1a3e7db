namespace SagaLedger.WebConsole;

/// <summary>The addresses of one ledger's pages. Names and ids go in the query, where any text is safe.</summary>
/// <param name="Root">The console's own address, with any prefix that the browser came by.</param>
public sealed record Links(string Root, string Ledger)
{
    public const string RootPath = Server.Access.ConsoleSession.RootPath;

    public string Overview => $"{Root}/ledgers/{Ledger}";

    public string Accounts => $"{Overview}/accounts";

    public string Transfers => $"{Overview}/transfers";

    public string Recovery => $"{Overview}/recovery";

    public string Search => $"{Overview}/search";

    public string Actions => $"{Overview}/actions";

    public static string With(string path, params (string Name, string? Value)[] query) =>
        path + QueryString.Create(
            query.Where(p => p.Value is not null).Select(p => KeyValuePair.Create(p.Name, p.Value)));

    public string Account(Address address) => With($"{Overview}/account", ("address", address.Text));

    public string Transfer(string id) => With($"{Overview}/transfer", ("id", id));

    public string Transaction(long id) => $"{Overview}/transfer?transaction={id}";

    public string Of(Transfer transfer) =>
        transfer.Id is { } id ? Transfer(id) : Transaction(transfer.TransactionId!.Value);

    /// <summary>The page that asks before an action is taken.</summary>
    public string Confirm(string action, string? target = null) =>
        With(Actions, ("action", action), ("target", target));
}
