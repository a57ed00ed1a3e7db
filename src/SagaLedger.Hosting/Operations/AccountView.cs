using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Hosting.Operations;

/// <param name="Asset">By default, the account's first that has a balance.</param>
/// <param name="Period">Of the statement and the chart. It ends no later than <paramref name="AsOf"/>.</param>
internal sealed record AccountQuestion(
    Address Address,
    string? Asset,
    DateTime? AsOf,
    Period Period,
    PageRequest Lines,
    PageRequest Postings,
    PageRequest Versions);

/// <summary>An account now or at a date, with the details of one of its assets if it has any.</summary>
/// <param name="Account">Null if it had not been opened by that date.</param>
internal sealed record AccountView(Account? Account, DateTime OpenedAt, List<Balance> Balances)
{
    public const int ChartedEntries = 20_000;

    /// <summary>Newest first, each beside the version before it.</summary>
    public Page<(Logged<Account> Version, Account? Before)> Versions { get; init; } =
        Page.Empty<(Logged<Account>, Account?)>();

    /// <summary>The limits that apply to it. They are known only for the present.</summary>
    public List<Client.LimitStatus> Limits { get; init; } = [];

    public Balance? Chosen { get; init; }

    public StatementPart? Statement { get; init; }

    /// <summary>The transfer behind each line of the statement, by its transaction.</summary>
    public Dictionary<long, Transfer?> Transfers { get; init; } = [];

    /// <summary>The balance after each entry, oldest first.</summary>
    public List<(DateTime At, Amount Balance)> Chart { get; init; } = [];

    public Page<OwnedPosting> Postings { get; init; } = Page.Empty<OwnedPosting>();

    /// <param name="state">A snapshot.</param>
    public static async Task<AccountView?> ReadAsync(StoredLedger state, AccountQuestion question, TimeProvider clock)
    {
        var (address, asset, asOf, period) = (question.Address, question.Asset, question.AsOf, question.Period);
        if (await state.AccountSearch.FindAsync(address, pit: null) is not { State: var now })
            return null;

        var account = asOf is null ? now.Account : await FindVersionAsync(state, now.Account, asOf.Value);
        var balances = asOf is null
            ? await state.Postings.ListBalancesAsync(address)
            : await state.Statements.ListBalancesAsync(address, asOf.Value);
        var view = new AccountView(account, now.InsertedAt, [.. balances.OrderBy(balance => balance.Ledger.IsZero)]);
        if (asOf is null)
            view = view with { Limits = (await LimitReads.ReadAsync(state, address, clock))! };
        if (account is not null)
            view = view with { Versions = await ListVersionsAsync(state, account, question.Versions) };
        if ((balances.Find(balance => balance.Asset.Text == asset) ?? view.Balances.FirstOrDefault()) is not { } chosen)
            return view;

        var position = new PositionKey(address, chosen.Asset);
        var statement = (await new StatementReads(state).FindAsync(position, period, question.Lines, true))!;
        long[] numbers = [.. statement.Lines.Items.Select(line => line.Transaction.Id)];
        var entries = await state.Activity.ListLogsOfTransactionsAsync(numbers);
        var closing = (await state.Statements.ReadMomentAsync(position, period, new(1), newestFirst: true))!.Closing;
        var chart = await state.Statements.ListBalancesAsync(position, period, closing, ChartedEntries);
        if (period.From is { } start && chart.Count < ChartedEntries)
            chart.Add((start, statement.Opening));

        chart.Reverse();
        return view with
        {
            Chosen = chosen,
            Statement = statement,
            Transfers = entries.Select(entry => ((TransactionEvent)entry.Event).Transaction.Id)
                .Zip(await state.Transfers.TransfersOfAsync(entries)).ToDictionary(),
            Chart = chart,
            Postings = await state.Postings.ListAsync(
                address, chosen.Asset, [PostingStatus.Active, PostingStatus.PendingInactive], question.Postings),
        };
    }

    // Versions are dated in order, so halving finds the last one of a date.
    private static async Task<Account?> FindVersionAsync(StoredLedger state, Account latest, DateTime date)
    {
        Account? found = null;
        for (var (low, high) = (1, latest.Version); low <= high;)
        {
            var middle = low + ((high - low) / 2);
            if (await ReadVersionsAsync(state, latest, middle, 1) is [var version] && version.Date <= date)
                (found, low) = (version.Row, middle + 1);
            else
                high = middle - 1;
        }

        return found;
    }

    private static async Task<Page<(Logged<Account>, Account?)>> ListVersionsAsync(
        StoredLedger state, Account shown, PageRequest request)
    {
        var versions = await ReadVersionsAsync(state, shown, shown.Version - request.Offset(), request.Size + 1);
        return request.Around<(Logged<Account>, Account?)>(
            [.. versions.Take(request.Size).Select((version, i) => (version, versions.ElementAtOrDefault(i + 1).Row))],
            shown.Version);
    }

    private static async Task<IReadOnlyList<Logged<Account>>> ReadVersionsAsync(
        StoredLedger state, Account account, int newest, int count) =>
        (await state.Accounts.ListVersionsAsync(
            account.Id, new(count, new([$"{Math.Max(0, newest) + 1}"], IsBackward: false)), newestFirst: true)).Items;
}
