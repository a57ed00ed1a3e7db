namespace SagaLedger.Engine.Verification;

/// <param name="Findings">The first bad record comes first. None means that the ledger is sound.</param>
/// <param name="RepairedRows">Null unless a repair was made.</param>
public sealed record VerificationReport(
    string Ledger, long Logs, long Transactions, IReadOnlyList<Finding> Findings, long? RepairedRows = null)
{
    /// <summary>The last entry as <c>LOG_ID:HASH</c>. Null unless the ledger is sound, and hashed each entry.</summary>
    public string? Head { get; init; }

    public bool IsSound => Findings.Count == 0 || RepairedRows is not null;
}

/// <summary>
/// Audits a ledger by replaying its log, in bounded memory, and comparing the result with what is stored.
/// </summary>
public sealed class Verifier(ILedgerAudit audit, IProgress<double>? progress = null)
{
    private const long BatchBytes = 8 << 20;
    private const int BatchRows = 50_000;
    private const long ResidentBytes = 64 << 20;

    private Facts resident = new();
    private ChangeSet deferred = new();
    private long deferredBytes;
    private Head head = Head.Empty with { LastFormat1LogId = audit.Stored.Head.LastFormat1LogId };
    private Head headAtSpill = Head.Empty;
    private long logs;
    private Checkpoint? found;

    /// <summary>How many accounts the replay keeps in memory before it moves them to the scratch copy.</summary>
    public int ResidentAccounts { get; init; } = 40_000;

    /// <summary>An entry that the log must have.</summary>
    public Checkpoint? Expecting { get; init; }

    private bool HashesEachEntry => audit.Ledger.Features.HashLogs == HashMode.Sync;

    public async Task<VerificationReport> RunAsync(bool repair = false, CancellationToken cancellation = default)
    {
        if (Expecting is not null && !HashesEachEntry)
        {
            throw new InvalidInputException(
                $"The ledger {audit.Ledger.Name} does not hash each entry, so no hash can be expected of one. "
                + "That needs HASH_LOGS=SYNC.");
        }

        var broken = await ReplayAsync(cancellation) ?? FindLostTail() ?? FindRewrite();
        IReadOnlyList<Finding> findings = broken is null
            ? [.. await audit.CompareAsync(), .. CompareHeads()]
            : [broken];

        // Derived rows rebuilt from damaged history would only hide the damage.
        var canRepair = repair && findings.Count > 0 && findings.All(finding => finding.IsRepairable);
        long? repaired = canRepair ? await audit.RepairAsync(Expected()) : null;
        var report = new VerificationReport(audit.Ledger.Name, logs, head.TransactionCount, findings, repaired);
        return report.IsSound && HashesEachEntry && head.LastHash is { } hash
            ? report with { Head = Checkpoint.Of(head.LastLogId, hash).ToString() }
            : report;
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

    // A few small entries can rewrite a great deal, so a page is replayed in as many batches as its work needs.
    private async Task<Finding?> ReplayAsync(IReadOnlyList<LogEntry> entries)
    {
        for (var next = 0; next < entries.Count;)
        {
            var (facts, count) = await LoadSomeAsync([.. entries.Skip(next)]);
            var (draft, end) = (new LedgerDraft(audit.Ledger.Features, head, facts, head.LastDate), next + count);
            var work = new WorkMeter(draft.Changes);
            for (; next < end && work.Read() is { MetadataBytes: < BatchBytes, Rows: < BatchRows }; next++)
            {
                if (!await TryLoadRestAsync(entries[next], facts))
                    break;

                var fault = FindGap(entries[next], draft.Head) ?? FindLostFingerprint(entries[next])
                    ?? HistoryRules.FindFault(entries[next], draft);
                if (fault is not null)
                    return new(Describe(entries[next]), fault);

                draft.Replay(entries[next]);
                logs++;
                if (entries[next].Id == Expecting?.LogId)
                    found = Checkpoint.Of(entries[next].Id, entries[next].Hash!);
            }

            deferredBytes += work.Read().MetadataBytes + facts.LoadedBytes;
            await KeepAsync(draft);
        }

        return null;
    }

    // Only an import can leave ids out. The hash does not cover them.
    private string? FindGap(LogEntry entry, Head before) =>
        entry.Id > audit.Stored.Head.LastImportedLogId && entry.Id != before.NextLogId
            ? $"its id does not follow {before.LastLogId}: an entry is missing, or was numbered anew"
            : null;

    // The hash does not cover a fingerprint either, and without one a retry cannot be told from other content.
    private string? FindLostFingerprint(LogEntry entry) =>
        entry.Id > audit.Stored.Head.LastImportedLogId && (entry.Key is null) != (entry.Fingerprint is null)
            ? "it must have both a key and the fingerprint of its request, or neither"
            : null;

    private async Task KeepAsync(LedgerDraft draft)
    {
        // The copy has every hold so far, but only the accounts and positions of the last spill.
        var copied = headAtSpill with { LastLogId = head.LastLogId };
        head = draft.Head;
        foreach (var (address, state) in draft.Facts.Accounts.Known)
            resident.Accounts[address] = state;
        foreach (var (key, position) in draft.Facts.Positions.Known)
            resident.Positions[key] = position;

        // Rewriting a busy position after every batch would pile up row versions that the snapshot keeps alive.
        Defer(draft.Changes.Accounts, deferred.Accounts);
        Defer(draft.Changes.Positions, deferred.Positions);
        await audit.WriteCopyAsync(copied, draft.Changes);

        var count = resident.Accounts.Known.Count + resident.Positions.Known.Count;
        if (count > 2 * ResidentAccounts || deferredBytes > ResidentBytes)
            await SpillAsync();
    }

    /// <returns>The facts for as many of the entries as fit in memory.</returns>
    private async Task<(Facts Facts, int Count)> LoadSomeAsync(LogEntry[] entries)
    {
        try
        {
            var facts = new Facts { MostBytes = entries.Length == 1 ? long.MaxValue : ResidentBytes };
            await LoadAsync(entries, facts);
            return (facts, entries.Length);
        }
        catch (TooMuchWorkException)
        {
            return await LoadSomeAsync(entries[..((entries.Length + 3) / 4)]);
        }
    }

    // An earlier entry of the batch may have brought an account under a limit, whose count is then needed too.
    private async ValueTask<bool> TryLoadRestAsync(LogEntry entry, Facts facts)
    {
        try
        {
            Projection.Want(entry, facts);
            if (facts.IsWanting)
                await LoadAsync([entry], facts);
            return true;
        }
        catch (TooMuchWorkException)
        {
            return false;
        }
    }

    private async Task LoadAsync(LogEntry[] entries, Facts facts)
    {
        while (true)
        {
            foreach (var entry in entries)
                Projection.Want(entry, facts);
            if (!facts.IsWanting)
                return;

            facts.Accounts.SupplyFrom(resident.Accounts.Known.GetValueOrDefault);
            facts.Positions.SupplyFrom(resident.Positions.Known.GetValueOrDefault);
            if (facts.IsWanting)
                await audit.LoadAsync(facts);
        }
    }

    private async Task SpillAsync()
    {
        await audit.WriteCopyAsync(headAtSpill, deferred);
        (deferred, headAtSpill) = (new ChangeSet(), head);
        (resident, deferredBytes) = (new Facts(), 0);
    }

    private Finding? FindLostTail() => audit.Stored.Head.LastLogId > head.LastLogId
        ? new($"log {audit.Stored.Head.LastLogId}", $"the head names it, but the log ends at {head.LastLogId}")
        : null;

    private Finding? FindRewrite()
    {
        if (Expecting is null || Expecting == found)
            return null;

        var problem = found is null
            ? "it was expected, but the log has no such entry"
            : $"its hash is {found.Hash}, but {Expecting.Hash} was expected";
        return new($"log {Expecting.LogId}", problem);
    }

    private IEnumerable<Finding> CompareHeads()
    {
        var (stored, expected) = (audit.Stored.Head, Expected());
        if (!stored.LastHash.AsSpan().SequenceEqual(expected.LastHash))
            yield return new($"log {head.LastLogId}", "its hash is not the one that the head recorded");
        else if (stored with { LastHash = null } != expected with { LastHash = null })
            yield return new("head", string.Join("; ", Differences(stored, expected)), IsRepairable: true);
    }

    private static IEnumerable<string> Differences(Head stored, Head expected) =>
        from figure in new (string Name, Func<Head, object?> Of)[]
        {
            ("last log id", head => head.LastLogId),
            ("last transaction id", head => head.LastTransactionId),
            ("count of transactions", head => head.TransactionCount),
            ("last account id", head => head.LastAccountId),
            ("last position id", head => head.LastPositionId),
            ("last posting id", head => head.LastPostingId),
            ("last date", head => Timestamps.Write(head.LastDate)),
            ("end of closed periods", head => head.ClosedBefore is { } end ? Timestamps.Write(end) : "none"),
            ("count of schemas", head => head.SchemaCount),
            ("last log id of format 1", head => head.LastFormat1LogId),
            ("format", head => head.Format),
        }
        where !Equals(figure.Of(stored), figure.Of(expected))
        select $"its {figure.Name} is {figure.Of(stored)}, but the log gives {figure.Of(expected)}";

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
