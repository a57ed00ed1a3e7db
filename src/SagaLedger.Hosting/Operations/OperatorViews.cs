using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Operations;

/// <param name="LastTransactions">
/// The id of the last transaction that was written by each of the times asked for.
/// </param>
internal sealed record ActivityView(
    Head Head,
    List<long> LastTransactions,
    long OpenHolds,
    List<(string Code, long Count)> Refusals,
    Page<Transfer> Latest);

/// <summary>What a search finds.</summary>
/// <param name="Named">The transfers that have the text as their id or their transaction's number.</param>
/// <param name="Referenced">The transfers that have it as their whole reference.</param>
/// <param name="Accounts">The account of that address, and those under it.</param>
internal sealed record Matches(List<Transfer> Named, Page<Transfer> Referenced, Page<Address> Accounts);

/// <summary>All that one page for operators shows, read at one moment.</summary>
internal sealed class OperatorViews(StoredLedger stored, TimeProvider clock)
{
    /// <summary>Counts stop just past this.</summary>
    public const int MostCounted = ActivityQueries.MostCounted;

    /// <summary>How many log entries one page of a search reads.</summary>
    public const long ScannedEntries = TransferSearch.ScannedEntries;

    public Task<ActivityView> ReadActivityAsync(DateTime[] times, DateTime refusedSince, PageRequest latest) =>
        ReadBudget.FitAsync(latest, fitting => stored.InSnapshotAsync(async state => new ActivityView(
            (await state.Transfers.ReadHeadAsync()).Head,
            await state.Activity.LastTransactionsAsync(times),
            await state.Activity.CountOpenHoldsAsync(),
            await state.Activity.CountRefusalsAsync(refusedSince),
            await state.Transfers.ListAsync(state: null, fitting))));

    public Task<Page<Transfer>> ListOpenHoldsAsync(PageRequest holds) => ReadBudget.FitAsync(
        holds, fitting => stored.Transfers.ListAsync(TransferState.Held, fitting, oldestFirst: true));

    public Task<(Page<FoundAccount> Accounts, ILookup<string, VolumesRow> Volumes)> ListAccountsAsync(
        PageRequest request) =>
        ReadBudget.FitAsync(request, fitting => stored.InSnapshotAsync(async state =>
        {
            var page = await state.AccountSearch.ListAsync(Filter.None, pit: null, new("address", false), fitting);
            var addresses = page.Items.Select(found => found.State.Account.Address);
            return (page, await state.Volumes.OfAccountsAsync(addresses, new(ByInsertion: true)));
        }));

    public Task<AccountView?> FindAccountAsync(AccountQuestion question) => ReadBudget.FitAsync(
        question.Lines,
        fitting => stored.InSnapshotAsync(
            state => AccountView.ReadAsync(state, question with { Lines = fitting }, clock)));

    /// <inheritdoc cref="TransferView.ReadAsync"/>
    public Task<TransferView?> FindTransferAsync(string? id, long transactionId = 0) =>
        stored.InSnapshotAsync(state => TransferView.ReadAsync(state, id, transactionId));

    public Task<TransferStory?> FindStoryAsync(
        string? id, long transactionId, PageRequest steps, PageRequest refunds, PageRequest movements) =>
        stored.InSnapshotAsync(async state =>
        {
            if (await TransferView.ReadAsync(state, id, transactionId) is not { } view)
                return null;

            var shown = movements.Slice<Movement>(view.Transfer.Terms.Movements);
            return new TransferStory(
                view,
                await PaymentTotals.ReadAsync(state, view.Transfer),
                await view.ListStepsAsync(state, steps),
                await view.ListRefundsAsync(state, refunds),
                shown,
                await view.ListPostingsAsync(state, shown.Items));
        });

    public Task<Matches> MatchAsync(string text, long? transactionId, PageRequest referenced, PageRequest accounts) =>
        stored.InSnapshotAsync(async state =>
        {
            var numbered = transactionId is { } id ? await state.Activity.ListLogsOfTransactionsAsync([id]) : [];
            Transfer?[] named =
                [await state.Transfers.FindAsync(text), .. await state.Transfers.TransfersOfAsync(numbered)];
            var start = text.TrimEnd(':');
            var found = Address.IsValid(start)
                ? await state.AccountSearch.ListAsync(
                    new AnyOf([Matching(start), Matching($"{start}:...")]), pit: null, new("address", false), accounts)
                : Page.Empty<FoundAccount>();
            return new Matches(
                [.. named.OfType<Transfer>()],
                await state.TransferSearch.ListAsync(new(Reference: text), referenced),
                found.Select(account => account.State.Account.Address));

            static Filter Matching(string pattern) => new Comparison("address", Operator.Match, pattern);
        });

    /// <param name="logId">Null for the log's first entry.</param>
    public Task<LogEntry?> FindLogAfterAsync(long? logId) => stored.Activity.FindLogAfterAsync(logId ?? -1);

    /// <inheritdoc cref="TransferSearch.ScanAsync"/>
    public Task<Page<Transfer>> ScanAsync(string text, PageRequest request) => ReadBudget.FitAsync(
        request, fitting => stored.InSnapshotAsync(state => state.TransferSearch.ScanAsync(text, fitting)));
}
