namespace SagaLedger.Hosting.Accounts;

internal static class AccountOperations
{
    public static Rejection NotFound(string address) => new(ErrorCodes.NotFound, $"Account {address} does not exist.");

    public static async Task<Answer<Client.Account>> OpenAccountAsync(
        this OpenLedger ledger, Client.NewAccount account, WriteContext context) =>
        ToAnswer(await ledger.WriteAsync(
            AccountMapping.ToOpening(account.Address, account.Book, account), context.Also(reason: account.Reason)));

    public static async Task<Answer<Client.Account>> ChangeAccountAsync(
        this OpenLedger ledger, ChangeAccount change, WriteContext context) =>
        ToAnswer(await ledger.WriteAsync(change, context));

    public static async Task<Answer<Client.Account>> GetAccountAsync(this OpenLedger ledger, string address) =>
        await ledger.Stored.AccountSearch.FindAsync(AccountMapping.AnyAddress(address), pit: null) is { } found
            ? found.ToContract()
            : NotFound(address);

    public static async Task<Page<Client.Account>> ListAccountsAsync(
        this OpenLedger ledger, string? filter, DateTime? pit, PageRequest request)
    {
        var matching = FilterParser.Parse(filter, FilterFields.Accounts);
        var page = await ledger.Stored.AccountSearch.ListAsync(
            matching, pit, new("address", Descending: false), request);
        return page.Select(found => found.ToContract());
    }

    public static async Task<Answer<Page<Client.Account>>> ListHistoryAsync(
        this OpenLedger ledger, string address, PageRequest request)
    {
        if (await ledger.Stored.Accounts.FindAsync(Address.Parse(address, "address")) is not { } state)
            return NotFound(address);

        var page = await ledger.Stored.Accounts.ListVersionsAsync(state.Account.Id, request);
        return page.Select(version => version.Row.ToContract(version.Date, version.Signature));
    }

    public static async Task<Answer<IReadOnlyDictionary<string, Client.Balance>>> GetBalancesAsync(
        this OpenLedger ledger, string address)
    {
        var owner = Address.Parse(address, "address");
        var balances = await ledger.Stored.Postings.ListBalancesAsync(owner);
        if (balances.Count == 0 && await ledger.Stored.Accounts.FindAsync(owner) is null)
            return NotFound(address);

        return new(balances.ToDictionary(balance => balance.Asset.Text, AccountMapping.ToContract));
    }

    public static async Task<Answer<IReadOnlyDictionary<string, Client.PastBalance>>> GetBalancesAtAsync(
        this OpenLedger ledger, string address, DateTime pit)
    {
        var owner = Address.Parse(address, "address");
        if (await ledger.Stored.Accounts.FindAsync(owner) is null)
            return NotFound(address);

        var rows = (await ledger.Stored.Volumes.OfAccountsAsync([owner], new(To: pit)))[owner.Text];
        return new(rows.ToDictionary(row => row.Asset.Text, row => new Client.PastBalance(row.Volumes.Balance.Units)));
    }

    public static async Task<Answer<Page<Client.Posting>>> ListPostingsAsync(
        this OpenLedger ledger, string address, string? asset, string? status, PageRequest request)
    {
        var owner = Address.Parse(address, "address");
        Asset? only = string.IsNullOrEmpty(asset) ? null : Asset.Parse(asset, "asset");
        PostingStatus[] statuses = string.IsNullOrEmpty(status)
            ? Enum.GetValues<PostingStatus>()
            : [Words.ParseName<PostingStatus>(status, "status")];

        if (await ledger.Stored.Accounts.FindAsync(owner) is null)
            return NotFound(address);

        var page = await ledger.Stored.Postings.ListAsync(owner, only, statuses, request);
        return page.Select(p => new Client.Posting(p.Id, p.Asset.Text, p.Value.Units, p.Status.ToString()));
    }

    public static Answer<Client.Account> ToAnswer(Outcome outcome) => outcome switch
    {
        { Rejection: { } rejection } => new Answer<Client.Account>(Value: null, rejection, outcome.IsReplay),
        { Log: { Event: AccountChanged { Account: var account } } log } =>
            new Answer<Client.Account>(account.ToContract(log.Date, log.Signature), IsReplay: outcome.IsReplay),
        _ => new Rejection(ErrorCodes.IdReused, "The Idempotency-Key was used before, for other content."),
    };
}
