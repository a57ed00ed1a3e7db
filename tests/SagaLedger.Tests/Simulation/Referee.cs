namespace SagaLedger.Tests.Simulation;

/// <summary>
/// Holds the engine to the model. The log gives the order of what took effect, and the model must agree with each of
/// its entries. An answer that left no entry must be one that the model gives at some moment while it was awaited.
/// </summary>
internal sealed class Referee(MemoryDatabase database, NaiveLedger model, Dictionary<string, int> seen)
{
    private readonly Dictionary<(string Key, Guid Fingerprint), WriteRequest> byKey = [];
    private readonly Dictionary<string, (WriteRequest Request, Call Call)> byMark = [];
    private readonly HashSet<string> loggedMarks = [];
    private readonly HashSet<string> neverTried = [];
    private readonly List<Call> awaited = [];
    private int followed;
    private bool hasIntruded;

    public HashSet<string> Aborted { get; } = [];

    /// <summary>What operators asked for, and were told.</summary>
    public List<(Task<IReadOnlyList<RecoveredSaga>> Told, string? AbortId)> Recoveries { get; } = [];

    public bool IsAwaiting => awaited.Count > 0;

    public void Expect(
        object node, Write[] writes, SubmissionMode mode, DateTime now, Func<Task<IReadOnlyList<Outcome>>> submit)
    {
        var call = new Call(node, writes, mode, now, database.Head.LastLogId);
        foreach (var write in writes)
        {
            if (write.Key is not null)
                byKey.TryAdd((write.Key, write.Fingerprint), write.Request);
            else if (MarkOf(write.Request) is { } mark)
                byMark[mark] = (write.Request, call);
        }

        call.Consider(model, now);
        awaited.Add(call);
        call.Answer = submit();
    }

    /// <summary>A dead node's callers never hear from it.</summary>
    public void Forget(object node) => awaited.RemoveAll(call => call.Node == node);

    /// <summary>Notes a change that was written past the writers, and that their caches therefore miss.</summary>
    public void NoteIntrusion(WriteRequest request, DateTime now)
    {
        hasIntruded |= request is ChangeAccount;
        model.Apply(request, key: null, now);
        awaited.ForEach(call => call.Consider(model, now));
        followed++;
    }

    public void Check(DateTime now)
    {
        if (followed < database.Log.Count)
        {
            for (; followed < database.Log.Count; followed++)
            {
                Follow(database.Log[followed]);
                awaited.ForEach(call => call.Consider(model, now));
            }

            Assert.All(byMark.Values.Select(marked => marked.Call).Distinct(), CheckAllOrNothing);
        }

        foreach (var call in awaited.FindAll(call => call.Answer!.IsCompleted))
        {
            call.Consider(model, now);
            CheckAnswer(call);
            awaited.Remove(call);
        }

        CheckBalances();
        CheckUsage();
    }

    /// <summary>Whatever was delivered again since, the log's one entry for an aborted key is its refusal.</summary>
    public void AssertAbortsAreFinal()
    {
        var aborted =
            from recovery in Recoveries
            where recovery.Told.IsCompletedSuccessfully
            from saga in recovery.Told.Result
            where saga.Id == recovery.AbortId && saga.Recorded.Write.Key is not null
            where saga.Outcome.Rejection?.Message.Contains(" aborted ", StringComparison.Ordinal) is true
            select saga;
        foreach (var saga in aborted)
        {
            Count("final abort");
            var entry = Assert.Single(database.Log, entry => entry.Key == saga.Recorded.Write.Key);
            Assert.True(
                saga.IsSettled && entry.Event is TransferRejected or CommandRefused, $"{saga.Id} ran after all.");
        }
    }

    private void Count(string what) => seen[what] = seen.GetValueOrDefault(what) + 1;

    private static string? MarkOf(WriteRequest request) =>
        ((request as NewTransfer)?.Terms.Metadata ?? (request as RevertTransaction)?.Metadata)?["mark"];

    private static string? IdOf(WriteRequest request, string? key) => (request as SettleHold)?.TransferId ?? key;

    private static string? Simplified(string? code) =>
        code is "INSUFFICIENT_FUND" or "OVERDRAFT_EXCEEDED" ? "FLOOR" : code;

    private void Follow(LogEntry entry)
    {
        Count(entry.Event.Type.Name());
        if (entry is { Event: CommandRefused refused, Key: null })
        {
            model.RefuseCommand(refused.Command, Simplified(refused.Rejection.Code)!);
            return;
        }

        // The clock moves in milliseconds, and a turn's dates by microseconds.
        var now = entry.Date.AddMicroseconds(-entry.Date.Microsecond);
        var request = RequestOf(entry);
        var rejection = (entry.Event as TransferRejected)?.Rejection ?? (entry.Event as CommandRefused)?.Rejection;
        var (expected, logged) = (model.Judge(request, entry.Key, now), Simplified(rejection?.Code));
        Assert.True(expected is not ("REPLAY" or "ID_REUSED"), $"Log {entry.Id} applies {request} a second time.");
        Assert.True(
            IsExcused(logged, IdOf(request, entry.Key), [expected]),
            $"Log {entry.Id} says {logged ?? "yes"} to {request}; the model says {expected ?? "yes"}.");

        Count(logged ?? request switch
        {
            NewTransfer { Script: not null } => "script",
            NewTransfer { Terms.RefundOf: not null } => "refund",
            CaptureHold { KeepsRest: true } => "partial capture",
            _ => "accepted",
        });
        if (entry.Key is not null)
            model.Claim(entry.Key, request);

        var movements = logged is null ? model.Apply(request, entry.Key, now) : null;
        Assert.Equal<Movement>(movements ?? [], (entry.Event as TransactionEvent)?.Transaction.Movements ?? []);
    }

    private WriteRequest RequestOf(LogEntry entry)
    {
        switch (entry.Event)
        {
            case not null when entry.Key is not null:
                return byKey[(entry.Key, entry.Fingerprint!.Value)];
            case NewTransaction { Origin: { Hold: { } id } origin }:
                return new CaptureHold(id, origin.Amounts);
            case HoldReleased released:
                return released.State == TransferState.Voided ? new VoidHold(released.Id) : new ExpireHold(released.Id);
            default:
                var mark = ((TransactionEvent)entry.Event!).Transaction.Metadata["mark"];
                Assert.True(loggedMarks.Add(mark), $"Log {entry.Id} applies request {mark} a second time.");
                Assert.False(
                    neverTried.Contains(mark), $"Log {entry.Id} applies a request that was said not to be tried.");
                return byMark[mark].Request;
        }
    }

    // A cache that an intruder has outdated may refuse for a lesser reason, but must never accept.
    private bool IsExcused(string? code, string? id, HashSet<string?> possible) =>
        possible.Contains(code)
        || (code == "ABORTED" && Aborted.Contains(id!))
        || (hasIntruded && code is not (null or "REPLAY") && possible.Overlaps(["ACCOUNT_FROZEN", "FLOOR"]));

    private void CheckAllOrNothing(Call call)
    {
        var logged = call.Writes.Count(write => write.Key is null && loggedMarks.Contains(MarkOf(write.Request) ?? ""));
        var isPartial = logged > 0 && logged < call.Writes.Count(write => write.Key is null);
        Assert.False(call.Mode == SubmissionMode.Atomic && isPartial, "Part of an atomic bulk is in the log.");
        Assert.False(call.Mode == SubmissionMode.DryRun && logged > 0, "A dry run is in the log.");
    }

    private void CheckAnswer(Call call)
    {
        if (call.Answer!.Exception?.InnerException is { } fault)
        {
            Assert.True(fault is StoreUnavailableException, $"A request failed with {fault}");
            if (fault is StoreUnavailableException { MayHaveTakenEffect: false })
                neverTried.UnionWith(
                    call.Writes.Where(w => w.Key is null).Select(w => MarkOf(w.Request)).OfType<string>());

            Assert.False(
                neverTried.Overlaps(loggedMarks), "A request that was said not to have been tried is in the log.");
            Count("unavailable");
            return;
        }

        var outcomes = call.Answer.Result;
        var isUndone = call.Mode == SubmissionMode.DryRun
            || (call.Mode == SubmissionMode.Atomic && outcomes.Any(o => o.Rejection is not null));
        foreach (var (write, outcome, possible) in call.Writes.Zip(outcomes, call.Possible))
        {
            var code = outcome is { IsReplay: true, Log: not null } or { IsReplay: true, Hold: not null }
                ? "REPLAY"
                : Simplified(outcome.Rejection?.Code);
            Count(code ?? "accepted");
            if (outcome.Log is { } log && !isUndone)
            {
                Assert.Same(database.Log[(int)log.Id - 1], log);
                CheckState(write, outcome, log);
                Assert.True(log.Id <= database.ConfirmedLogId, "An answer tells of what a failover could still lose.");
                Assert.True(
                    outcome.IsReplay || log.Id > call.LastLogIdAtStart, "A new answer comes from before its request.");
            }
            else if (write.Key is null && MarkOf(write.Request) is { } mark)
            {
                Assert.DoesNotContain(mark, loggedMarks);
            }

            // What the second write of an undone bulk saw was never in the log.
            var isJudged = outcome.Log is null || outcome.IsReplay || isUndone;
            if (isJudged && !(isUndone && write != call.Writes[0]))
            {
                var isStaleDryRun = hasIntruded && isUndone;
                Assert.True(
                    isStaleDryRun || IsExcused(code, IdOf(write.Request, write.Key), possible),
                    $"{write.Request} got {code ?? "yes"}; the model allows "
                    + $"{string.Join(", ", possible.Select(p => p ?? "yes"))}.");
            }
        }
    }

    // The state that the machine reached must be the one that a read shows, of the rows as that entry left them.
    private void CheckState(Write write, Outcome outcome, LogEntry log)
    {
        if (outcome.IsReplay || write.Request is not (NewTransfer or RevertTransaction or SettleHold)
            || log.Event is CommandRefused)
        {
            return;
        }

        var read = log.HoldId is { } id ? Transfer.Of(database.Holds[id].AsOf(log.Id)) : Transfer.Of(log);
        Assert.Equal(read!.State, outcome.State);
        Count($"reached {outcome.State}");
    }

    private void CheckBalances()
    {
        Dictionary<Asset, Amount> totals = [];
        foreach (var (key, position) in database.Positions)
        {
            var expected = (model.Available.GetValueOrDefault(key), model.Held.GetValueOrDefault(key));
            Assert.True(expected == (position.Available, position.Held), "A balance differs from the model's.");
            Assert.True(position.Active.Length <= 16
                && position.Active.All(p => p.Value.Units.Sign == position.Available.Units.Sign));
            totals[key.Asset] = totals.GetValueOrDefault(key.Asset) + position.Available + position.Held;
        }

        Assert.True(model.Incoming.All(sum => database.Incoming[sum.Key] == sum.Value), "An incoming balance differs.");
        Assert.True(totals.Values.All(total => total.IsZero), "An asset is not conserved.");
    }

    private void CheckUsage()
    {
        var date = database.Head.LastDate;
        foreach (var (key, usage) in database.Usage)
        {
            var own = database.Account(key.Address.Text).Limits?.All ?? [];
            var counted =
                from limit in own.Concat(database.Limits.All)
                let allowance = new Allowance(limit, usage, date)
                where !allowance.UsedAmount.IsZero || allowance.UsedCount > 0
                select (limit.Name, limit.IsOwn, allowance.UsedAmount, allowance.UsedCount);
            Assert.True(model.Limits.Used(key, date).ToHashSet().SetEquals(counted), "A limit's count differs.");
        }
    }

    private sealed record Call(object Node, Write[] Writes, SubmissionMode Mode, DateTime Start, long LastLogIdAtStart)
    {
        public HashSet<string?>[] Possible { get; } = [.. Writes.Select(_ => new HashSet<string?>())];

        public Task<IReadOnlyList<Outcome>>? Answer { get; set; }

        public void Consider(NaiveLedger model, DateTime now)
        {
            foreach (var (write, possible) in Writes.Zip(Possible))
            {
                possible.Add(model.Judge(write.Request, write.Key, now));
                if (write.Request is SettleHold or NewTransfer)
                    possible.Add(model.Judge(write.Request, write.Key, Start));
            }
        }
    }
}
