using SagaLedger.Hosting.Transfers;
using ReservedPosting = SagaLedger.Client.ReservedPosting;
using SagaReport = SagaLedger.Client.SagaReport;
using SagaResult = SagaLedger.Client.SagaResult;

namespace SagaLedger.Hosting.Operations;

/// <summary>What operators do to sagas, from the command line, REST or the console.</summary>
internal sealed class SagaOperations(StoredLedger stored, Dispatcher commands, TimeProvider clock)
{
    /// <summary>The reserved sagas, then the holds, oldest first.</summary>
    public async IAsyncEnumerable<Transfer> ListAsync()
    {
        foreach (var reserved in await stored.Transfers.ListReservedAsync())
            yield return reserved;

        for (PageRequest? request = new(1_000); request is not null;)
        {
            var page = await stored.Transfers.ListAsync(TransferState.Held, request, oldestFirst: true);
            foreach (var held in page.Items)
                yield return held;

            request = page.Next is null ? null : request with { From = page.Next };
        }
    }

    /// <summary>One turn's sagas are few, and they all come on the first page.</summary>
    public Task<Page<Client.Transfer>> ListAsync(PageRequest request) => stored.InSnapshotAsync(async state =>
    {
        var reserved = request.From is null ? await state.Transfers.ListReservedAsync() : [];
        var holds = await state.Transfers.ListAsync(TransferState.Held, request, oldestFirst: true);
        return holds.With<Transfer>([.. reserved, .. holds.Items]).Select(transfer => transfer.ToContract());
    });

    public async Task<Answer<SagaReport>> ExplainAsync(string id)
    {
        var (transfer, holds) = await stored.InSnapshotAsync(async state =>
            (await state.Transfers.FindAsync(HoldMapping.CheckId(id)), await state.Transfers.FindHoldsAsync([id])));
        if (transfer is null)
            return HoldRules.NotHeld(id, state: null);

        if (transfer.State == TransferState.Reserved)
            return await ExplainReservedAsync(transfer);

        if (transfer.State != TransferState.Held)
            return new SagaReport(
                transfer.ToContract(), Ending(transfer), [], "Nothing: it has ended.", "Nothing: it has ended.");

        var deadline = transfer.ExpiresAt switch
        {
            null => "It never expires.",
            { } at when at > Now => $"It expires at {Timestamps.Write(at)}, in {Durations.Describe(at - Now)}.",
            { } at => $"Its deadline passed {Durations.Describe(Now - at)} ago; a worker releases it when one runs.",
        };

        return new SagaReport(
            transfer.ToContract(),
            $"Held {Since(transfer)}, waiting for a capture or a void. {deadline}",
            Describe(holds[transfer.Id!].Postings),
            "Nothing: a hold is not interrupted work.",
            "End the hold, and make what it reserves available again.");
    }

    public async Task<IReadOnlyList<SagaResult>> RecoverAsync(WriteContext context) =>
        [.. (await commands.RecoverAsync(context)).Select(saga => ToResult(saga.Id, saga.Outcome, context.IsDryRun))];

    /// <returns>The saga's end first, then those of the other sagas of its turn; or why it cannot be aborted.</returns>
    public async Task<Answer<IReadOnlyList<SagaResult>>> AbortAsync(string id, WriteContext context)
    {
        var (transfer, dryRun) = (await stored.Transfers.FindAsync(HoldMapping.CheckId(id)), context.IsDryRun);
        if (context.Key is not null && transfer is { Rejection: { Code: ErrorCodes.Aborted } abort })
            return new([Rejected(id, abort, "was")], IsReplay: true);

        // An id that names nothing must not set off a recovery.
        var isOpen = transfer?.State is TransferState.Reserved or TransferState.Held;
        if (!isOpen && (context.Key is null || transfer?.State != TransferState.Voided))
            return HoldRules.NotHeld(id, transfer?.State);

        var turn = isOpen ? await commands.RecoverAsync(context, id) : [];
        var others = turn.Where(saga => saga.Id != id).Select(saga => ToResult(saga.Id, saga.Outcome, dryRun));
        if (transfer!.State == TransferState.Reserved && turn.FirstOrDefault(saga => saga.Id == id) is { } aborted)
            return new([ToResult(id, aborted.Outcome, dryRun), .. others]);
        if (dryRun && isOpen)
            return new([new(id, Client.TransferState.Voided, "would be voided, and its funds released"), .. others]);

        var (hold, refusal, isReplay) = await ReleaseAsync(id, context);
        return refusal
            ?? new Answer<IReadOnlyList<SagaResult>>([Released(id, hold!.State, "was"), .. others], IsReplay: isReplay);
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

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    private async Task<Answer<SagaReport>> ExplainReservedAsync(Transfer transfer)
    {
        var record = (await stored.Transfers.ReadHeadAsync()).InFlight;
        var recorded = record?.Sagas().FirstOrDefault(saga => saga.Transfer.Id == transfer.Id).Recorded;
        var recovered = await RecoverAsync(new() { IsDryRun = true });
        if (recorded is null || recovered.FirstOrDefault(saga => saga.Id == transfer.Id) is not { } onRecover)
            return await ExplainAsync(transfer.Id!);

        var aborted = (await AbortAsync(transfer.Id!, new() { IsDryRun = true })).Value ?? [];
        var dragged = aborted.Skip(1)
            .Where(saga => recovered.Any(other => other.Id == saga.Id && other.State != saga.State)).ToList();
        return new SagaReport(
            transfer.ToContract(),
            $"Reserved {Since(transfer)}. Its writer stopped before finalizing, so no money has moved and its sender "
            + "has had no answer.",
            Describe(recorded.Reserved),
            $"Validate it again. It {onRecover.Summary}.",
            "Reject it as ABORTED, release its postings, and recover the rest of its turn."
            + (dragged is []
                ? ""
                : $" These depend on it, and would be rejected too: "
                    + $"{string.Join(", ", dragged.Select(saga => saga.Id))}."));
    }

    private string Since(Transfer transfer) =>
        $"since {Timestamps.Write(transfer.Since)} ({Durations.Describe(Now - transfer.Since)} ago)";

    private static List<ReservedPosting> Describe(ImmutableArray<HeldPosting> postings) =>
        [.. postings.Select(
            posting => new ReservedPosting(posting.Address.Text, posting.Asset.Text, posting.Id, posting.Value.Units))];

    private static string Ending(Transfer transfer) => transfer.State switch
    {
        TransferState.Committed => $"Committed as transaction {transfer.TransactionId}.",
        TransferState.Rejected => $"Rejected with {transfer.Rejection!.Code}: {transfer.Rejection.Message}",
        _ => $"{transfer.State}. What it held was made available again.",
    };

    private static SagaResult ToResult(string id, Outcome outcome, bool dryRun)
    {
        var (transfer, was) = (outcome.ToTransfer(), dryRun ? "would be" : "was");
        var state = outcome.IsUndone || transfer is null ? TransferState.Rejected : transfer.State;
        return new(id, (Client.TransferState)state, state switch
        {
            TransferState.Committed => $"{was} committed as transaction {transfer!.TransactionId}",
            TransferState.Held when outcome.Hold!.Steps.IsEmpty => $"{was} placed as a hold",
            TransferState.Held => $"{was} captured in part or adjusted, and stays held",
            TransferState.Rejected when outcome.IsUndone || outcome.IsSkipped =>
                $"{was} dropped with the rest of its bulk",
            TransferState.Rejected => Rejected(id, outcome.Rejection!, was).Summary,
            _ => Released(id, (Client.TransferState)state, was).Summary,
        });
    }

    private static SagaResult Rejected(string id, Rejection why, string was) =>
        new(id, Client.TransferState.Rejected, $"{was} rejected with {why.Code} ({why.Message.TrimEnd('.')})");

    private static SagaResult Released(string id, Client.TransferState state, string was) =>
        new(id, state, $"{was} {state.ToString().ToLowerInvariant()}, and its funds released");
}
