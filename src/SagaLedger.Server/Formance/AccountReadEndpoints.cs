using SagaLedger.Hosting.Accounts;


namespace SagaLedger.Server.Formance;

internal static class AccountReadEndpoints
{
    private const string Tag = "Accounts";

    private static readonly Sort ByAddress = new("address", Descending: false);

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
            ledger is null ? 0 : await ledger.Stored.AccountSearch.CountAsync(list.Filter, list.Pit));
    }

    public static async Task<Reply> ListAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var list = await FormanceList.ReadAsync(request, FilterFields.Accounts);
        var sort = list.Sort(AccountSearch.SortFields, ByAddress);
        return await list.AnswerAsync(await InOneStateAsync(ledger, list, async state =>
        {
            var page = await state.Stored.AccountSearch.ListAsync(list.Filter, list.Pit, sort, list.Page);
            return page.With(await ToBodiesAsync(state, page.Items, list));
        }));
    }

    private static async Task<Reply> GetAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        // Imported history may have addresses that no request could create, so any text is looked up.
        var (read, address) = (FormanceList.Of(request), request.FreeText("address"));
        return await InOneStateAsync(ledger, read, async state =>
            await state.Stored.AccountSearch.FindAsync(new(address), read.Pit) is { } found
                ? FormanceReply.Data((await ToBodiesAsync(state, [found], read))[0], request)
                : Reply.Refused(AccountOperations.NotFound(address)));
    }

    // Volumes take further queries. They must agree with each other, and with the filter that chose the account.
    private static Task<T> InOneStateAsync<T>(OpenLedger ledger, FormanceList read, Func<OpenLedger, Task<T>> query) =>
        read["expand"] is null ? query(ledger) : ledger.InSnapshotAsync(query);

    private static async Task<List<AccountBody>> ToBodiesAsync(
        OpenLedger ledger, IReadOnlyList<FoundAccount> accounts, FormanceList read)
    {
        var volumes = read.Expands("volumes")
            ? await VolumesAsync(ledger, accounts, new(To: read.Pit, ByInsertion: true))
            : null;
        var effective = read.Expands("effectiveVolumes")
            ? await VolumesAsync(ledger, accounts, new(To: read.Pit))
            : null;
        return
        [
            .. accounts.Select(found => new AccountBody(found.ToContract())
            {
                FirstUsage = found.State.FirstUsage,
                InsertionDate = found.State.InsertedAt,
                Volumes = volumes?.Invoke(found),
                EffectiveVolumes = effective?.Invoke(found),
            }),
        ];
    }

    private static async Task<Func<FoundAccount, Dictionary<string, VolumeBody>>> VolumesAsync(
        OpenLedger ledger, IEnumerable<FoundAccount> accounts, Period period)
    {
        var rows = await ledger.Stored.Volumes.OfAccountsAsync(
            accounts.Select(found => found.State.Account.Address), period);
        return found => rows[found.State.Account.Address.Text].ToDictionary(
            row => row.Asset.Text, row => VolumeBody.Of(row.Volumes));
    }

    private static async Task<Reply> GetV1Async(HttpRequest request)
    {
        var (ledger, address, pit) =
            (await request.LedgerToReadAsync(), request.FreeText("address"), FormanceList.Of(request).Pit);
        if (ledger is null || await ledger.Stored.AccountSearch.FindAsync(new(address), pit) is not { } found)
            return FormanceReply.Data(new V1AccountBody(address, Metadata.Empty, [], []));

        var volumes = (await VolumesAsync(ledger, [found], new(To: pit, ByInsertion: true)))(found);
        return FormanceReply.Data(ToV1Body(found) with { Volumes = volumes, Balances = Balances(volumes) });
    }

    private static async Task<Reply> ListV1Async(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Accounts));
        var page = ledger is null ? Page.Empty<FoundAccount>() : await ReadV1PageAsync(ledger, list);
        return list.Answer(page.Select(ToV1Body));
    }

    private static V1AccountBody ToV1Body(FoundAccount found) => new(found.State.Account.Address.Text, found.Metadata)
    {
        FirstUsage = found.State.FirstUsage,
        InsertionDate = found.State.InsertedAt,
        UpdatedAt = found.State.UpdatedAt,
    };

    private static async Task<Reply> ListV1BalancesAsync(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Accounts));
        if (ledger is null)
            return list.Answer(Page.Empty<Dictionary<string, Dictionary<string, Amount>>>());

        return list.Answer(await ledger.InSnapshotAsync(async state =>
        {
            var page = await ReadV1PageAsync(state, list);
            var volumes = await VolumesAsync(state, page.Items, new(To: list.Pit, ByInsertion: true));
            return page.Select(found => new Dictionary<string, Dictionary<string, Amount>>
            {
                [found.State.Account.Address.Text] = Balances(volumes(found)),
            });
        }));
    }

    private static Task<Page<FoundAccount>> ReadV1PageAsync(OpenLedger ledger, FormanceList list) =>
        ledger.Stored.AccountSearch.ListAsync(
            list.Filter, list.Pit, ByAddress, list.Page, V1Filters.Text(list, "after"));

    private static Dictionary<string, Amount> Balances(Dictionary<string, VolumeBody> volumes) =>
        volumes.ToDictionary(asset => asset.Key, asset => asset.Value.Balance);
}
