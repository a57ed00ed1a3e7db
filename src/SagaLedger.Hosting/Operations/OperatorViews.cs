using SagaLedger.Hosting.Accounts;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Operations;

/// <param name="LastTransactions">
/// The id of the last transaction that was written by each of the times asked for.
/// </param>
/// <param name="Interrupted">The sagas of the turn in flight.</param>
internal sealed record ActivityView(
    Head Head,
    List<long> LastTransactions,
    List<Transfer> Interrupted,
    long OpenHolds,
    List<(string Code, long Count)> Refusals,
    Page<Transfer> Latest);

/// <summary>An account, with the details of one of its assets if it has any.</summary>
internal sealed record AccountView(Account Account, IReadOnlyList<Logged<Account>> Versions, List<Balance> Balances)
{
    public Balance? Chosen { get; init; }

    public List<(DateTime At, Amount Balance)> Chart { get; init; } = [];

    public Page<OwnedPosting> Postings { get; init; } = Page.Empty<OwnedPosting>();

    public Page<StatementLine> Lines { get; init; } = Page.Empty<StatementLine>();
}

/// <param name="Ending">The log entry that ended it: a hold's last step, or a transfer's own entry.</param>
/// <param name="SignedSteps">A hold's latest other steps that have an actor or a reason.</param>
internal sealed record TransferView(
    Transfer Transfer,
    Transaction? Transaction,
    Hold? Hold,
    LogEntry? Ending,
    List<LogEntry> SignedSteps,
    Page<Transfer> Refunds,
    List<PostingTrail> Trails);

/// <summary>What a text is the name of.</summary>
/// <param name="Reference">The transaction, or else the hold, that has it as its reference.</param>
internal sealed record Namesakes(
    bool IsAccount, bool IsTransfer, (long? TransactionId, string? HoldId) Reference, bool IsTransaction);

/// <summary>All that one page for operators shows, read at one moment.</summary>
internal sealed class OperatorViews(StoredLedger stored)
{
    /// <summary>Counts stop just past this.</summary>
    public const int MostCounted = ActivityQueries.MostCounted;

    private const int MostSteps = 10;

    public Task<ActivityView> ReadActivityAsync(DateTime[] times, DateTime refusedSince, PageRequest latest) =>
        ReadBudget.FitAsync(latest, fitting => stored.InSnapshotAsync(async state => new ActivityView(
            (await state.Transfers.ReadHeadAsync()).Head,
            await state.Activity.LastTransactionsAsync(times),
            await state.Transfers.ListReservedAsync(),
            await state.Activity.CountOpenHoldsAsync(),
            await state.Activity.CountRefusalsAsync(refusedSince),
            await state.Transfers.ListAsync(state: null, fitting))));

    public Task<(List<Transfer> Reserved, Page<Transfer> Holds)> ReadSagasAsync(PageRequest holds) =>
        ReadBudget.FitAsync(holds, fitting => stored.InSnapshotAsync(async state => (
            await state.Transfers.ListReservedAsync(),
            await state.Transfers.ListAsync(TransferState.Held, fitting, oldestFirst: true))));

    public Task<(Page<FoundAccount> Accounts, ILookup<string, VolumesRow> Volumes)> ListAccountsAsync(
        PageRequest request) =>
        ReadBudget.FitAsync(request, fitting => stored.InSnapshotAsync(async state =>
        {
            var page = await state.AccountSearch.ListAsync(Filter.None, pit: null, new("address", false), fitting);
            var addresses = page.Items.Select(found => found.State.Account.Address);
            return (page, await state.Volumes.OfAccountsAsync(addresses, new(ByInsertion: true)));
        }));

    /// <param name="asset">By default, the account's first.</param>
    public Task<AccountView?> FindAccountAsync(
        Address address, string? asset, DateTime? asOf, int versions, PageRequest lines) =>
        stored.InSnapshotAsync(async state =>
        {
            var found = await state.AccountSearch.FindAsync(address, asOf)
                ?? await state.AccountSearch.FindAsync(address, pit: null);
            if (found?.State.Account is not { } account)
                return null;

            var upToShown = new PageRequest(versions, new([$"{account.Version + 1}"], IsBackward: false));
            var view = new AccountView(
                account,
                (await state.Accounts.ListVersionsAsync(account.Id, upToShown, newestFirst: true)).Items,
                await state.Postings.ListBalancesAsync(address));
            if ((view.Balances.Find(balance => balance.Asset.Text == asset) ?? view.Balances.FirstOrDefault())
                is not { } chosen)
                return view;

            var position = new PositionKey(address, chosen.Asset);
            return (AccountView?)(view with
            {
                Chosen = chosen,
                Chart = await state.Statements.SampleAsync(position, asOf),
                Postings = await state.Postings.ListAsync(
                    address, chosen.Asset, [PostingStatus.Active, PostingStatus.PendingInactive], new(25)),
                Lines = (await new StatementReads(state).FindAsync(position, new(To: asOf), lines, newestFirst: true))
                    ?.Lines ?? Page.Empty<StatementLine>(),
            });
        });

    /// <summary>Finds a transfer by its id or, without one, by a transaction of its own.</summary>
    /// <param name="mostMovements">For how many of its movements to read the postings.</param>
    public Task<TransferView?> FindTransferAsync(
        string? id, long transactionId, int mostMovements, PageRequest refunds) =>
        stored.InSnapshotAsync(async state =>
        {
            var entry = id is null ? await state.Activity.FindLogOfTransactionAsync(transactionId) : null;
            var transfer = id is not null ? await state.Transfers.FindAsync(id)
                : entry is not null ? (await state.Transfers.TransfersOfAsync([entry]))[0]
                : null;
            return transfer is null ? null : await ReadTransferAsync(state, transfer, mostMovements, refunds);
        });

    public async Task<Namesakes> FindNamesakesAsync(string text, long? transactionId) => new(
        await stored.Accounts.FindAsync(new(text)) is not null,
        await stored.Transfers.FindAsync(text) is not null,
        await stored.Activity.FindReferenceAsync(text),
        transactionId is { } id && await stored.Transactions.FindAsync(id) is not null);

    private static async Task<TransferView> ReadTransferAsync(
        StoredLedger state, Transfer transfer, int mostMovements, PageRequest refunds)
    {
        var transaction = transfer.TransactionId is { } number ? await state.Transactions.FindAsync(number) : null;
        var hold = transfer.Id is { } id ? (await state.Transfers.FindHoldsAsync([id])).GetValueOrDefault(id) : null;
        var ending = hold?.Settlement is { LogId: var ended } ? await state.Activity.FindLogAsync(ended)
            : hold is null && transaction is not null ? await state.Activity.FindLogOfTransactionAsync(transaction.Id)
            : null;

        List<LogEntry> signed = [];
        var steps = hold?.Steps.TakeLast(MostSteps).Select(step => step.LogId) ?? [];
        foreach (var step in steps.Where(logId => logId != ending?.Id))
        {
            if (await state.Activity.FindLogAsync(step) is { Signature: not null } entry)
                signed.Add(entry);
        }

        return new(
            transfer,
            transaction,
            hold,
            ending,
            signed,
            transfer.Id is null
                ? Page.Empty<Transfer>()
                : await state.TransferSearch.ListAsync(new(RefundOf: transfer.Id), refunds),
            await state.Activity.ListPostingsAsync(
                transfer.Terms.Movements.Take(mostMovements),
                [.. transfer.Payments().TakeLast(MostSteps).Select(payment => payment.TransactionId)],
                hold is null ? [] : [hold.LogId, ending?.Id ?? hold.LogId, .. steps]));
    }
}
