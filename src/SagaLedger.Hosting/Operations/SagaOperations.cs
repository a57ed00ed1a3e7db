using SagaLedger.Hosting.Transfers;
using ReservedPosting = SagaLedger.Client.ReservedPosting;
using SagaReport = SagaLedger.Client.SagaReport;
using SagaResult = SagaLedger.Client.SagaResult;

namespace SagaLedger.Hosting.Operations;

/// <summary>What operators do to sagas, from the command line, REST or the console.</summary>
internal sealed class SagaOperations(StoredLedger stored, Dispatcher commands, TimeProvider clock)
{
    private const string Ended = "Nothing: it has ended.";

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>What an unfinished turn holds, then the holds, oldest first.</summary>
    public async IAsyncEnumerable<Client.Transfer> ListAsync()
    {
        for (PageRequest? request = new(1_000); request is not null;)
        {
            var page = await ListAsync(request);
            foreach (var saga in page.Items)
                yield return saga;

            request = page.Next is null ? null : request with { From = page.Next };
        }
    }

    /// <summary>One turn's sagas are few, and they all come on the first page.</summary>
    public Task<Page<Client.Transfer>> ListAsync(PageRequest request) => ReadBudget.FitAsync(request, ReadPageAsync);

    private Task<Page<Client.Transfer>> ReadPageAsync(PageRequest request) => stored.InSnapshotAsync(async state =>
    {
        var interrupted = (await InterruptedTurn.ReadAsync(state, commands)).Sagas;
        var holds = await state.Transfers.ListAsync(TransferState.Held, request, oldestFirst: true);
        var first = request.From is null ? interrupted : [];
        var others = holds.Items.ExceptBy(interrupted.Select(saga => saga.Id), hold => hold.Id);
        return holds.With<Client.Transfer>([.. first, .. others.Select(hold => hold.ToContract())]);
    });

    public Task<List<Client.Transfer>> ListInterruptedAsync(TimeSpan olderThan) => stored.InSnapshotAsync(async state =>
        Now - (await state.Transfers.ReadHeadAsync()).InFlight?.Date > olderThan
            ? (await InterruptedTurn.ReadAsync(state, commands)).Sagas
            : []);

    public Task<Answer<SagaReport>> ExplainAsync(string id) => stored.InSnapshotAsync<Answer<SagaReport>>(async state =>
    {
        var (transfer, turn) = await FindAsync(state, id);
        if (transfer is null)
            return HoldRules.NotHeld(id, state: null);
        if (transfer.State is not (Client.TransferState.Reserved or Client.TransferState.Held))
            return new SagaReport(transfer, SagaWording.Ending(transfer), [], Ended, Ended);

        var ifAborted = await commands.ForeseeAsync(state, turn.Head, id);
        var consequences = Consequences(id, turn.Writes, ifAborted, transfer.State == Client.TransferState.Held);
        return transfer.State == Client.TransferState.Held
            ? ExplainHeld(transfer, (await state.Transfers.FindHoldsAsync([id]))[id], consequences)
            : ExplainReserved(transfer, turn, consequences);
    });

    public async Task<IReadOnlyList<SagaResult>> RecoverAsync(WriteContext context) =>
        [.. (await commands.RecoverAsync(context)).Select(saga => SagaWording.ToResult(saga, context.IsDryRun))];

    /// <returns>
    /// The saga's end first, then those of the other writes of its turn; or why it cannot be aborted.
    /// </returns>
    public async Task<Answer<IReadOnlyList<SagaResult>>> AbortAsync(string id, WriteContext context)
    {
        var (transfer, _) = await stored.InSnapshotAsync(state => FindAsync(state, id));
        var state = (TransferState?)transfer?.State;
        if (context.Key is not null && transfer is { ErrorCode: ErrorCodes.Aborted, ErrorMessage: { } message })
        {
            var summary = SagaWording.Rejected(new(ErrorCodes.Aborted, message), "was");
            return new([new(id, Client.TransferState.Rejected, summary)], IsReplay: true);
        }

        // An id that names nothing must not set off a recovery.
        var isOpen = state is TransferState.Reserved or TransferState.Held;
        if (!isOpen && (context.Key is null || state != TransferState.Voided))
            return HoldRules.NotHeld(id, state);

        var turn = isOpen ? await commands.RecoverAsync(context, id) : [];
        List<SagaResult> results =
        [
            .. turn.Select(saga => SagaWording.ToResult(
                    saga, context.IsDryRun, endsHold: saga.Id == id && saga.Recorded.Write.Request is SettleHold))
                .OrderBy(result => (result.Id != id, result.Id == id && result.State == Client.TransferState.Rejected)),
        ];

        // A hold that is stored ends by a void, unless the turn had one for it.
        if (results is [var own, ..] && own.Id == id
            && (state == TransferState.Reserved || own.State != Client.TransferState.Rejected))
            return new(results);
        if (context.IsDryRun && isOpen)
            return new([Released(id, Client.TransferState.Voided, "would be"), .. results]);

        var (hold, refusal, isReplay) = await ReleaseAsync(id, context);
        return refusal
            ?? new Answer<IReadOnlyList<SagaResult>>(
                [Released(id, hold!.State, "was"), .. results], IsReplay: isReplay);
    }

    /// <summary>Releases a turn's worth of the holds that are past their deadline.</summary>
    /// <returns>Whether there may be more.</returns>
    public async Task<bool> ExpireSomeHoldsAsync()
    {
        var overdue = await stored.Transfers.ListOverdueHoldsAsync(Timestamps.Truncate(Now), Dispatcher.GroupSize);
        await commands.RunEachAsync(overdue.Select(id => Dispatch.Of(LedgerCommand.Expire(id), new())));
        return overdue.Count == Dispatcher.GroupSize;
    }

    // A hold past its deadline can no longer be voided.
    private async Task<Answer<Client.Transfer>> ReleaseAsync(string id, WriteContext context)
    {
        var voided = await commands.RunAsync<Client.Transfer>(LedgerCommand.Void(id), context);
        return voided.Rejection is { Code: ErrorCodes.HoldSettled }
            && await commands.RunAsync<Client.Transfer>(LedgerCommand.Expire(id), context with { Key = null })
                is { Rejection: null } expired
                ? expired
                : voided;
    }

    private async Task<(Client.Transfer? Transfer, InterruptedTurn Turn)> FindAsync(StoredLedger snapshot, string id)
    {
        var turn = await InterruptedTurn.ReadAsync(snapshot, commands);
        return (turn.Find(HoldMapping.CheckId(id)) ?? (await snapshot.Transfers.FindAsync(id))?.ToContract(), turn);
    }

    private SagaReport ExplainHeld(Client.Transfer transfer, Hold hold, string consequences)
    {
        var deadline = hold.ExpiresAt switch
        {
            null => "It never expires.",
            { } at when at > Now => $"It expires at {Timestamps.Write(at)}, in {Durations.Describe(at - Now)}.",
            { } at => $"Its deadline passed {Durations.Describe(Now - at)} ago; a worker releases it when one runs.",
        };
        var steps = transfer.Interrupted ?? [];
        var unfinished = steps.Select(step => $" Its {step.Description} was interrupted, and has had no effect yet.");
        return new(
            transfer,
            $"Held {Since(transfer)}, waiting for a capture or a void.{SagaWording.Captured(transfer)} {deadline}"
            + string.Concat(unfinished),
            Describe(hold.Postings),
            steps is []
                ? "Nothing, because an open hold needs no recovery."
                : string.Join(' ', steps.Select(step => $"Run its {step.Description}: it {step.OnRecover}.")),
            $"End the hold, and make what it reserves available again.{consequences}");
    }

    private SagaReport ExplainReserved(Client.Transfer transfer, InterruptedTurn turn, string consequences)
    {
        var own = turn.Writes.Where(write => write.Id == transfer.Id).ToList();
        var standing = own.Exists(write => write.Recorded.IsReserved)
            ? $"Reserved {Since(transfer)}. Its writer stopped before finalizing, so no money has moved"
            : $"Waiting {Since(transfer)}. The writer of this {transfer.Interrupted![0].Description} stopped before "
                + "finalizing, so nothing has changed";
        return new(
            transfer,
            $"{standing} and its sender has had no answer.",
            Describe(own.SelectMany(write => write.Recorded.Reserved)),
            $"Validate it again.{string.Concat(transfer.Interrupted!.Select(write => $" It {write.OnRecover}."))}",
            $"Reject it as ABORTED, release its postings, and recover the other interrupted writes.{consequences}");
    }

    // Whatever an abort drops, and whatever else then goes otherwise than recovery would have it.
    private static string Consequences(
        string id, IReadOnlyList<RecoveredSaga> ifRecovered, IReadOnlyList<RecoveredSaga> ifAborted, bool isHeld)
    {
        var usual = ifRecovered.ToDictionary(
            saga => saga.Recorded, saga => SagaWording.ToResult(saga, isDryRun: true).State);
        var changed =
            from saga in ifAborted
            let isStep = saga.Id == id && saga.Recorded.Write.Request is SettleHold
            let result = SagaWording.ToResult(saga, isDryRun: true, endsHold: isStep)
            where saga.Id == id || !usual.TryGetValue(saga.Recorded, out var state) || state != result.State
            select result;
        var results = changed.OrderBy(result => result.Id != id).ToList();
        var dragged = results.Where(result => result.Id != id && result.State == Client.TransferState.Rejected)
            .Select(result => result.Type is "capture" or "adjust" or "void" ? $"a step of {result.Id}" : result.Id)
            .Distinct().ToList();
        return (isHeld && ifAborted.Any(saga => saga.Id != id) ? " Interrupted writes are recovered first." : "")
            + (dragged is [] ? "" : $" These depend on it, and would be rejected too: {string.Join(", ", dragged)}.")
            + string.Concat(results.Select(result => $" {SagaWording.Tell(result)}"));
    }

    private string Since(Client.Transfer transfer) =>
        $"since {Timestamps.Write(transfer.CreatedAt.UtcDateTime)} "
        + $"({Durations.Describe(Now - transfer.CreatedAt.UtcDateTime)} ago)";

    private static List<ReservedPosting> Describe(IEnumerable<HeldPosting> postings) =>
    [
        .. postings.Select(
            posting => new ReservedPosting(posting.Address.Text, posting.Asset.Text, posting.Id, posting.Value.Units)),
    ];

    private static SagaResult Released(string id, Client.TransferState state, string was) =>
        new(id, state, SagaWording.Released(state, was));
}
