using SagaLedger.Hosting.Formance;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Accounts;

/// <summary>Reads accounts, their balances and postings, and books.</summary>
internal sealed class AccountReads(StoredLedger stored)
{
    private readonly GatheredReads<List<Balance>> gatheredBalances = new(stored.Postings.ListShortBalancesAsync);
    private readonly GatheredReads<AccountWithVolumes> gatheredAccounts = new(stored.AccountSearch.FindSmallAsync);

    public static Rejection NotFound(string address) => new(ErrorCodes.NotFound, $"Account {address} does not exist.");

    public async Task<Answer<Client.Account>> GetAsync(string address) =>
        await stored.AccountSearch.FindAsync(AccountMapping.AnyAddress(address), pit: null) is { } found
            ? found.ToContract()
            : NotFound(address);

    public async Task<Page<Client.Account>> ListAsync(string? filter, DateTime? pit, PageRequest request)
    {
        var matching = FilterParser.Parse(filter, FilterFields.Accounts);
        var page = await ReadBudget.FitAsync(
            request, fitting => stored.AccountSearch.ListAsync(matching, pit, new("address", false), fitting));
        return page.Select(found => found.ToContract());
    }

    public async Task<Answer<Page<Client.Account>>> ListHistoryAsync(string address, PageRequest request)
    {
        if (await stored.Accounts.FindAsync(Address.Parse(address, "address")) is not { } state)
            return NotFound(address);

        var page = await ReadBudget.FitAsync(
            request, fitting => stored.Accounts.ListVersionsAsync(state.Account.Id, fitting));
        return page.Select(version => version.Row.ToContract(version.Date, version.Signature));
    }

    public async Task<Answer<IReadOnlyDictionary<string, Client.Balance>>> GetBalancesAsync(string address)
    {
        var owner = Address.Parse(address, "address");
        if (await gatheredBalances.TryReadAsync(owner) is not { } balances)
        {
            // In this order, since an account that its first payment creates meanwhile never was empty.
            if (await stored.Accounts.FindAsync(owner) is null)
                return NotFound(address);

            balances = await stored.Postings.ListBalancesAsync(owner);
        }

        return new(balances.ToDictionary(balance => balance.Asset.Text, AccountMapping.ToContract));
    }

    public async Task<Answer<IReadOnlyDictionary<string, Client.PastBalance>>> GetBalancesAtAsync(
        string address, DateTime pit)
    {
        var owner = Address.Parse(address, "address");
        if (await stored.Accounts.FindAsync(owner) is null)
            return NotFound(address);

        var rows = (await stored.Volumes.OfAccountsAsync([owner], new(To: pit)))[owner.Text];
        return new(rows.ToDictionary(row => row.Asset.Text, row => new Client.PastBalance(row.Volumes.Balance.Units)));
    }

    public async Task<Answer<Page<Client.Posting>>> ListPostingsAsync(
        string address, string? asset, string? status, PageRequest request)
    {
        var owner = Address.Parse(address, "address");
        Asset? only = string.IsNullOrEmpty(asset) ? null : Asset.Parse(asset, "asset");
        PostingStatus[] statuses = string.IsNullOrEmpty(status)
            ? Enum.GetValues<PostingStatus>()
            : [Words.ParseName<PostingStatus>(status, "status")];

        if (await stored.Accounts.FindAsync(owner) is null)
            return NotFound(address);

        var page = await stored.Postings.ListAsync(owner, only, statuses, request);
        return page.Select(p => new Client.Posting(p.Id, p.Asset.Text, p.Value.Units, p.Status.ToString()));
    }

    public async Task<Page<Client.Book>> ListBooksAsync(PageRequest request) =>
        (await ReadBudget.FitAsync(request, stored.Accounts.ListBooksAsync)).Select(BookMapping.ToContract);

    public async Task<Answer<Client.Book>> GetBookAsync(string name) =>
        await stored.Accounts.FindBookAsync(Ledger.CheckName(name, "name")) is { } found
            ? found.ToContract()
            : new Rejection(ErrorCodes.NotFound, $"There is no book named {name}.");

    /// <summary>As Formance shows it, with volumes if they are asked for.</summary>
    public async Task<AccountBody?> FindBodyAsync(string address, DateTime? pit, Expansion expansion)
    {
        if (pit is null && !expansion.EffectiveVolumes
            && await gatheredAccounts.TryReadAsync(new(address)) is var (account, volumes))
        {
            return ToBody(account, expansion.Volumes ? volumes : null, effective: null);
        }

        return await expansion.ReadAsync(stored, async state =>
            await state.AccountSearch.FindAsync(new(address), pit) is { } found
                ? (await ToBodiesAsync(state, [found], pit, expansion))[0]
                : null);
    }

    /// <param name="after">Leaves out the addresses up to this one.</param>
    public Task<Page<AccountBody>> ListBodiesAsync(ListQuery asked, Expansion expansion, string? after = null) =>
        asked.FitAsync(query => expansion.ReadAsync(stored, async state =>
        {
            var page = await state.AccountSearch.ListAsync(query.Filter, query.Pit, query.Sort, query.Page, after);
            return page.With(await ToBodiesAsync(state, page.Items, query.Pit, expansion));
        }));

    public Task<long> CountAsync(Filter filter, DateTime? pit) => stored.AccountSearch.CountAsync(filter, pit);

    private static async Task<List<AccountBody>> ToBodiesAsync(
        StoredLedger state, IReadOnlyList<FoundAccount> accounts, DateTime? pit, Expansion expansion)
    {
        var addresses = accounts.Select(found => found.State.Account.Address);
        var volumes = expansion.Volumes
            ? await state.Volumes.OfAccountsAsync(addresses, new(To: pit, ByInsertion: true))
            : null;
        var effective = expansion.EffectiveVolumes
            ? await state.Volumes.OfAccountsAsync(addresses, new(To: pit))
            : null;
        return
        [
            .. from found in accounts
               let address = found.State.Account.Address.Text
               select ToBody(found, volumes?[address], effective?[address]),
        ];
    }

    private static AccountBody ToBody(
        FoundAccount found, IEnumerable<VolumesRow>? volumes, IEnumerable<VolumesRow>? effective)
    {
        return new(found.ToContract())
        {
            FirstUsage = found.State.FirstUsage,
            InsertionDate = found.State.InsertedAt,
            Volumes = ByAsset(volumes),
            EffectiveVolumes = ByAsset(effective),
        };

        static Dictionary<string, VolumeBody>? ByAsset(IEnumerable<VolumesRow>? rows) =>
            rows?.ToDictionary(row => row.Asset.Text, row => VolumeBody.Of(row.Volumes));
    }
}
