namespace SagaLedger.Engine.Verification;

/// <param name="Findings">The first bad record comes first. None means that the ledger is sound.</param>
/// <param name="RepairedRows">Null unless a repair was made.</param>
public sealed record VerificationReport(
    string Ledger, long Logs, long Transactions, IReadOnlyList<Finding> Findings, long? RepairedRows = null)
{
    public bool IsSound => Findings.Count == 0 || RepairedRows is not null;
}

/// <summary>
/// Audits a ledger by replaying its log, in bounded memory, and comparing the result with what is stored.
/// </summary>
public sealed class Verifier(ILedgerAudit audit, IProgress<double>? progress = null)
{
    private readonly Dictionary<Address, AccountState> resident = [];
    private ChangeSet deferred = new();
    private Head head = Head.Empty;
    private Head headAtSpill = Head.Empty;
    private long logs;

    /// <summary>How many accounts the replay keeps in memory before it moves them to the scratch copy.</summary>
    public int ResidentAccounts { get; init; } = 40_000;

    public async Task<VerificationReport> RunAsync(bool repair = false, CancellationToken cancellation = default)
    {
        var broken = await ReplayAsync(cancellation) ?? FindLostTail();
        IReadOnlyList<Finding> findings = broken is null
            ? [.. await audit.CompareAsync(), .. CompareHeads()]
            : [broken];

        // Derived rows rebuilt from damaged history would only hide the damage.
        var canRepair = repair && findings.Count > 0 && findings.All(finding => finding.IsRepairable);
        long? repaired = canRepair ? await audit.RepairAsync(Expected()) : null;
        return new(audit.Ledger.Name, logs, head.TransactionCount, findings, repaired);
    }

    private async Task<Finding?> ReplayAsync(CancellationToken cancellation)
    {
        using var blocks = new BlockChecker(audit);
        try
        {
            while (await audit.ReadLogAsync(head.LastLogId) is { Count: > 0 } entries)
            {
                cancellation.ThrowIfCancellationRequested();
                if ((await ReplayAsync(entries) ?? await blocks.CheckAsync(entries)) is { } finding)
                    return finding;

                progress?.Report((double)head.LastLogId / Math.Max(1, audit.Stored.Head.LastLogId));
            }
        }
        catch (UnreadableLogException unreadable)
        {
            return new($"log {unreadable.Id}", $"it cannot be read: {unreadable.InnerException?.Message}");
        }

        await SpillAsync();
        return await blocks.FinishAsync();
    }

    private async Task<Finding?> ReplayAsync(IReadOnlyList<LogEntry> entries)
    {
        var draft = new LedgerDraft(audit.Ledger.Features, head, new Facts(), head.LastDate);
        await LoadAsync(entries, draft.Facts);
        foreach (var entry in entries)
        {
            if (HistoryRules.FindFault(entry, draft) is { } fault)
                return new(Describe(entry), fault);

            draft.Replay(entry);
            logs++;
        }

        head = draft.Head;
        foreach (var (address, state) in draft.Facts.Accounts.Known)
        {
            if (state is not null)
                resident[address] = state;
        }

        // Rewriting a busy position after every batch would pile up row versions that the snapshot keeps alive.
        Defer(draft.Changes.Accounts, deferred.Accounts);
        Defer(draft.Changes.Positions, deferred.Positions);
        draft.Changes.Logs.Clear();
        await audit.WriteCopyAsync(headAtSpill, draft.Changes);
        if (resident.Count + deferred.Positions.Count > 2 * ResidentAccounts)
            await SpillAsync();

        return null;
    }

    private async Task LoadAsync(IReadOnlyList<LogEntry> entries, Facts facts)
    {
        while (true)
        {
            foreach (var entry in entries)
                Projection.Want(entry, facts);

            if (!facts.IsWanting)
                return;

            foreach (var address in facts.Accounts.Wanted.Where(resident.ContainsKey).ToArray())
                facts.Accounts.Supply(address, resident[address]);

            if (facts.IsWanting)
                await audit.LoadAsync(facts);
        }
    }

    private async Task SpillAsync()
    {
        await audit.WriteCopyAsync(headAtSpill, deferred);
        (deferred, headAtSpill) = (new ChangeSet(), head);
        resident.Clear();
    }

    private Finding? FindLostTail() => audit.Stored.Head.LastLogId > head.LastLogId
        ? new($"log {audit.Stored.Head.LastLogId}", $"the head names it, but the log ends at {head.LastLogId}")
        : null;

    private IEnumerable<Finding> CompareHeads()
    {
        var (stored, expected) = (audit.Stored.Head, Expected());
        if (!stored.LastHash.AsSpan().SequenceEqual(expected.LastHash))
            yield return new($"log {head.LastLogId}", "its hash is not the one that the head recorded");
        else if (stored with { LastHash = null } != expected with { LastHash = null })
            yield return new("head", $"it is {stored}, but the log gives {expected}", IsRepairable: true);
    }

    // The log does not say which of its entries were imported.
    private Head Expected() => head with { LastImportedLogId = audit.Stored.Head.LastImportedLogId };

    private static string Describe(LogEntry entry) => entry.Event is TransactionEvent committed
        ? $"log {entry.Id} (transaction {committed.Transaction.Id})"
        : $"log {entry.Id}";

    private static void Defer<TKey, TValue>(Dictionary<TKey, TValue> rows, Dictionary<TKey, TValue> later)
        where TKey : notnull
    {
        foreach (var (key, row) in rows)
            later[key] = row;

        rows.Clear();
    }
}
