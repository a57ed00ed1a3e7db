namespace SagaLedger.Hosting.Operations;

/// <summary>A transfer, with what has become of it.</summary>
/// <param name="Transaction">Its own, or the last capture's.</param>
/// <param name="Ending">The log entry that ended it: a hold's last step, or a transfer's own entry.</param>
/// <param name="Reverts">The entry that reverted each of its transactions that is reverted.</param>
internal sealed record TransferView(
    Transfer Transfer, Transaction? Transaction, Hold? Hold, LogEntry? Ending, Dictionary<long, LogEntry> Reverts)
{
    /// <summary>For how many of its latest payments and steps the postings are read.</summary>
    public const int TrailedSteps = 10;

    /// <summary>For each movement, what was paid and has not gone back.</summary>
    public ImmutableArray<Amount> Refundable => Transfer.Payments()
        .Aggregate(Zeros, (sum, payment) => sum.Plus(payment.Amounts))
        .Minus(Transfer.RefundedAmounts ?? Zeros);

    public ImmutableArray<Amount> Zeros => Amounts.Zeros(Transfer.Terms.Movements.Length);

    /// <summary>Finds a transfer by its id or, without one, by a transaction of its own.</summary>
    /// <param name="state">A snapshot.</param>
    public static async Task<TransferView?> ReadAsync(StoredLedger state, string? id, long transactionId)
    {
        var entry = id is null ? await state.Activity.FindLogOfTransactionAsync(transactionId) : null;
        var transfer = id is not null ? await state.Transfers.FindAsync(id)
            : entry is not null ? (await state.Transfers.TransfersOfAsync([entry]))[0]
            : null;
        if (transfer is null)
            return null;

        var transaction = transfer.TransactionId is { } number ? await state.Transactions.FindAsync(number) : null;
        var hold = transfer.Id is { } own ? (await state.Transfers.FindHoldsAsync([own])).GetValueOrDefault(own) : null;
        var ending = hold?.Settlement is { LogId: var ended } ? await state.Activity.FindLogAsync(ended)
            : hold is null && transaction is not null ? await state.Activity.FindLogOfTransactionAsync(transaction.Id)
            : null;
        var reverts = await state.Activity.ListRevertsAsync([.. transfer.Payments().Select(p => p.TransactionId)]);
        return new(
            transfer,
            transaction,
            hold,
            ending,
            reverts.ToDictionary(revert => ((TransactionReverted)revert.Event).OriginalId));
    }

    /// <summary>Its entries in the log, oldest first, with refused steps and reverts.</summary>
    public async Task<Page<LogEntry>> ListStepsAsync(StoredLedger state, PageRequest request)
    {
        List<long> ids = [.. Reverts.Values.Append(Ending).OfType<LogEntry>().Select(entry => entry.Id)];
        if (Hold is not null)
        {
            ids.AddRange([Hold.LogId, .. Hold.Steps.Select(step => step.LogId)]);
            ids.AddRange(await state.Activity.ListRefusedStepsAsync(Hold));
        }

        var page = request.Slice<long>([.. ids.Distinct().Order()]);
        var entries = await state.Activity.ListLogsAsync([.. page.Items]);
        return page.With<LogEntry>([.. entries.OrderBy(entry => entry.Id)]);
    }

    public async Task<Page<Transfer>> ListRefundsAsync(StoredLedger state, PageRequest request) => Transfer.Id is null
        ? Page.Empty<Transfer>()
        : await state.TransferSearch.ListAsync(new(RefundOf: Transfer.Id), request);

    public Task<List<PostingTrail>> ListPostingsAsync(StoredLedger state, IEnumerable<Movement> movements) =>
        state.Activity.ListPostingsAsync(
            movements,
            [.. Transfer.Payments().TakeLast(TrailedSteps).Select(payment => payment.TransactionId)],
            Hold is null
                ? []
                : [Hold.LogId, Ending?.Id ?? Hold.LogId, .. Hold.Steps.TakeLast(TrailedSteps).Select(s => s.LogId)]);
}

/// <summary>All that a transfer's page shows.</summary>
internal sealed record TransferStory(
    TransferView View,
    PaymentTotals Totals,
    Page<LogEntry> Steps,
    Page<Transfer> Refunds,
    Page<Movement> Movements,
    List<PostingTrail> Trails);
