using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Adds to transfers the refunds, reverts and edits of metadata that followed their transactions.</summary>
internal sealed class AftermathQueries(LedgerScope scope)
{
    /// <summary>Adds all that has followed by now. Run it on the snapshot that the transfers were read from.</summary>
    public async Task<List<Transfer?>> AddAsync(List<Transfer?> transfers)
    {
        var facts = await LoadAsync(transfers.OfType<Transfer>());
        return transfers.ConvertAll(transfer => transfer is null ? null : Apply(WithCapture(transfer, facts), facts));
    }

    /// <summary>
    /// Adds to each transfer what had followed by the time of its entry. That is history, and never changes.
    /// </summary>
    public async Task<List<Transfer?>> AddAsOfAsync(IReadOnlyList<LogEntry> entries, List<Transfer?> transfers)
    {
        foreach (var (i, entry) in entries.Index())
        {
            if (entry.Event is NewTransaction { Origin.Hold: not null } capture)
                transfers[i] = transfers[i]! with { CaptureMetadata = capture.Transaction.Metadata };
        }

        // Only a hold that was captured before the entry can have any, and few of those have.
        var steps = Enumerable.Range(0, entries.Count)
            .Where(i => transfers[i]?.Captures is [var first, ..] && first.LogId < entries[i].Id)
            .ToList();
        var now = await LoadAsync(steps.Select(i => transfers[i]!));
        foreach (var i in steps.Where(i => transfers[i]!.CaptureMetadata is null))
            transfers[i] = WithCapture(transfers[i]!, now);

        foreach (var hold in steps.GroupBy(i => transfers[i]!.Id!))
        {
            var payments = PaymentsOf(transfers[hold.Last()]!).ToArray();
            if (Aftermath.Of(hold.Key, payments, now) is null)
                continue;

            var refunds = await ListRefundsAsync(hold.Key, entries[hold.Last()].Id);
            long[] changed = [.. payments.Where(id => now.Reverted[id] || now.EditedMetadata[id] is not null)];
            foreach (var i in hold)
                transfers[i] = Apply(transfers[i]!, await LoadAsOfAsync(entries[i], transfers[i]!, refunds, changed));
        }

        return transfers;
    }

    private static IEnumerable<long> PaymentsOf(Transfer transfer) =>
        transfer.Payments().Select(payment => payment.TransactionId);

    private static long? LatestCaptureOf(Transfer transfer) =>
        transfer.Captures is [.., var latest] ? latest.TransactionId : null;

    private static Transfer WithCapture(Transfer transfer, Facts facts) =>
        LatestCaptureOf(transfer) is { } id ? transfer with { CaptureMetadata = facts.FirstMetadata[id] } : transfer;

    private static Transfer Apply(Transfer transfer, Facts facts) =>
        Aftermath.Of(transfer.Id, PaymentsOf(transfer), facts)?.ApplyTo(transfer) ?? transfer;

    private async Task<Facts> LoadAsync(IEnumerable<Transfer> transfers)
    {
        var facts = new Facts { MostBytes = long.MaxValue };
        foreach (var transfer in transfers)
        {
            Aftermath.Want(transfer.Id, PaymentsOf(transfer), facts);
            if (transfer.CaptureMetadata is null && LatestCaptureOf(transfer) is { } capture)
                facts.FirstMetadata.Want(capture);
        }

        await new UnlockedReader(scope).LoadAsync(facts);
        return facts;
    }

    private Task<List<(long LogId, ImmutableArray<Amount> Amounts)>> ListRefundsAsync(string id, long throughLogId) =>
        scope.ListAsync(
            $"""
            select l.id, l.data -> 'sagaledger' -> 'amounts'
            from {scope.Schema}.transfer_terms r cross join lateral (
                select * from {scope.Schema}.log where ledger_id = r.ledger_id and id = r.log_id offset 0) l
            where r.ledger_id = {scope.Id} and r.term = {TransferTerm.OfRefunds(id)} and r.state = 'Committed'
              and r.log_id < {throughLogId}
            """,
            row => (row.Int64(), row.Json(StoredJson.Default.ImmutableArrayAmount)));

    private async Task<Facts> LoadAsOfAsync(
        LogEntry entry, Transfer hold, List<(long LogId, ImmutableArray<Amount> Amounts)> refunds, long[] changed)
    {
        var facts = new Facts();
        Aftermath.Want(hold.Id, PaymentsOf(hold), facts);
        if (refunds.FindAll(refund => refund.LogId < entry.Id).ConvertAll(refund => refund.Amounts) is [_, ..] earlier)
            facts.Refunds.Supply(hold.Id!, [.. earlier.Aggregate((sum, amounts) => sum.Plus(amounts))]);

        // A ledger that keeps no history of metadata knows only the last edit.
        var metadata = scope.Features.TransactionMetadataHistory
            ? Sql.Of($"""
                (select metadata from {scope.Schema}.transaction_metadata
                 where ledger_id = t.ledger_id and transaction_id = t.transaction_id and log_id < {entry.Id}
                 order by log_id desc limit 1)
                """)
            : $"case when t.updated_at < {entry.Date} then t.current_metadata end";
        var rows = changed is [] ? [] : await scope.ListAsync(
            $"""
            select t.transaction_id, (t.reverted_at < {entry.Date}) is true,
                   nullif({metadata}, coalesce(t.metadata, jsonb_build_object()))
            from {scope.Schema}.log t where t.ledger_id = {scope.Id} and t.transaction_id = any({changed})
            """,
            row => (Id: row.Int64(), IsReverted: row.Boolean(), Metadata: row.IsNull ? null : row.Metadata()));

        foreach (var (id, isReverted, edited) in rows)
            (facts.Reverted[id], facts.EditedMetadata[id]) = (isReverted, edited);

        facts.MarkRestAbsent();
        return facts;
    }
}
