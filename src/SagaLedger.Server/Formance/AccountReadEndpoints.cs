using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Server.Formance;

internal static class AccountReadEndpoints
{
    private const string Tag = "Accounts";

    private static readonly Sort ByAddress = new("address", Descending: false);
    private static readonly Expansion Volumes = new(Volumes: true, EffectiveVolumes: false);

    public static void Map(VersionedRoutes routes)
    {
        var filters = routes.Either(["query", "pit"], ["address", "metadata", "balance", "balanceOperator", "pit"]);
        routes.Map("HEAD", "/accounts", CountAsync, Tag, "countAccounts", "Count accounts, in the header Count")
            .Reads(filters).GivesNothing();

        if (!routes.IsV1)
        {
            routes.Map("GET", "/accounts", ListAsync, Tag, "listAccounts", "List accounts")
                .Reads(filters).Reads("expand", "sort").GivesPageOf<AccountBody>();
            routes.Map("GET", "/accounts/{address}", GetAsync, Tag, "getAccount", "Get an account")
                .Reads("expand", "pit").Gives<AccountBody>();
            return;
        }

        routes.Map("GET", "/accounts", ListV1Async, Tag, "listAccounts", "List accounts")
            .Reads(filters).Reads("after").GivesPageOf<V1AccountBody>();
        routes.Map("GET", "/accounts/{address}", GetV1Async, Tag, "getAccount", "Get an account, or an empty one")
            .Reads("pit").Gives<V1AccountBody>();
        routes.Map("GET", "/balances", ListV1BalancesAsync, Tag, "listBalances", "List each account's balances")
            .Reads(filters).Reads("after").GivesPageOf<Dictionary<string, Dictionary<string, Amount>>>();
    }

    private static async Task<Reply> CountAsync(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Accounts));
        return FormanceReply.Count(
            ledger is null ? 0 : await ledger.Accounts.CountAsync(list.Filter, list.Pit));
    }

    public static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerAsync(), await FormanceList.ReadAsync(request, FilterFields.Accounts));
        var query = list.SortedBy(list.Sort(SortFields.Accounts, ByAddress));
        return await list.AnswerAsync(await ledger.Accounts.ListBodiesAsync(query, list.Expansion));
    }

    private static async Task<Reply> GetAsync(HttpRequest request)
    {
        // Imported history may have addresses that no request could create, so any text is looked up.
        var (ledger, read, address) =
            (await request.LedgerAsync(), FormanceList.Of(request), request.FreeText("address"));
        return await ledger.Accounts.FindBodyAsync(address, read.Pit, read.Expansion) is { } found
            ? FormanceReply.Data(found, request)
            : Reply.Refused(AccountReads.NotFound(address));
    }

    private static async Task<Reply> GetV1Async(HttpRequest request)
    {
        var (ledger, address, pit) =
            (await request.LedgerToReadAsync(), request.FreeText("address"), FormanceList.Of(request).Pit);
        return FormanceReply.Data(
            ledger is not null && await ledger.Accounts.FindBodyAsync(address, pit, Volumes) is { } found
            ? ToV1Body(found)
            : new(address, Metadata.Empty, [], []));
    }

    private static Task<Reply> ListV1Async(HttpRequest request) =>
        ListV1PageAsync(request, expansion: default, ToV1Body);

    private static Task<Reply> ListV1BalancesAsync(HttpRequest request) => ListV1PageAsync(
        request, Volumes, account =>
            new Dictionary<string, Dictionary<string, Amount>> { [account.Address] = Balances(account)! });

    private static async Task<Reply> ListV1PageAsync<T>(
        HttpRequest request, Expansion expansion, Func<AccountBody, T> show)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Accounts));
        var page = ledger is null
            ? Page.Empty<AccountBody>()
            : await ledger.Accounts.ListBodiesAsync(list.SortedBy(ByAddress), expansion, V1Filters.Text(list, "after"));
        return list.Answer(page.Select(show));
    }

    private static V1AccountBody ToV1Body(AccountBody account) =>
        new(account.Address, account.Metadata, account.Volumes, Balances(account))
        {
            FirstUsage = account.FirstUsage,
            InsertionDate = account.InsertionDate,
            UpdatedAt = account.UpdatedAt,
        };

    private static Dictionary<string, Amount>? Balances(AccountBody account) =>
        account.Volumes?.ToDictionary(asset => asset.Key, asset => asset.Value.Balance);
}
