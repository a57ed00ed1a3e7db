using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using SagaLedger.Engine.Planning;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Keys;

/// <summary>
/// What keys mean, for the writes of one submission: which of them repeat an earlier write, which reuse its key, and
/// which refusals the log keeps for a retry. Nothing else decides any of that.
/// </summary>
internal sealed class KeyRules
{
    private const string CulpritPrefix = "commands[";
    private const int MostRefusedMovementBytes = 2 << 10;

    private readonly LedgerDraft ledger;
    private readonly BatchIdentity? batch;
    private readonly long logIdAtStart;

    // The entry that took the batch's key, and whether that key was used for something else than this list.
    private readonly LogEntry? batchClaim;
    private readonly bool isOtherList;

    /// <param name="ledger">Its facts must have what <see cref="Want"/> asks for.</param>
    public KeyRules(Submission submission, LedgerDraft ledger)
    {
        (this.ledger, batch, logIdAtStart) = (ledger, submission.Batch, ledger.Head.LastLogId);
        if (batch is not { Key: { } key })
            return;

        var direct = Facts.Keys[key];
        batchClaim = Facts.Keys[batch.Alias] ?? (direct is { Event: KeyClaimed } ? direct : null);

        // Format 2 kept no claim for a batch, so only the keys of its places can show that it had another list.
        isOtherList = batchClaim is not null
            ? batchClaim.Fingerprint != batch.Fingerprint
            : (direct is not null && !batch.SharesKey) || (batch.HasUnnamed && submission.Writes.Any(IsDisplaced));
    }

    private Facts Facts => ledger.Facts;

    public static void Want(Submission submission, Facts facts)
    {
        if (submission.Batch is { Message: { } message })
            facts.RefusedCommands.Want(message);
        if (submission.Batch is { Key: { } key } batch)
            facts.Keys.Want([key, batch.Alias]);

        for (var i = 0; i < submission.Writes.Count; i++)
        {
            var write = submission.Writes[i];
            if (submission.Batch is { HasUnnamed: true } && write.Place is { } place)
                facts.Keys.Want(place);
            if (write is { IsFirstDelivery: false, RefusalId: { } refusal })
                facts.RefusedCommands.Want(refusal);
            if (write.Request is not SettleHold step)
                continue;

            facts.Keys.Want(step.UsesOfKey());
            if (step.Command is { } command)
                facts.RefusedCommands.Want(command);
        }
    }

    /// <returns>
    /// The answer that the log already has for a write; null if the write is new, and must be judged.
    /// </returns>
    public Outcome? Recall(Write write)
    {
        var step = write.Request as SettleHold;
        if (step?.UsesOfKey().Any(key => Facts.Keys[key] is { } used && !IsSame(write, used)) is true)
            return Reused($"This hold's key {UserText.Quote(step.Key!)}");
        if (write.Key is not null && FindClaim(write) is { } claim)
            return IsSame(write, claim) ? Replay(claim) : Reused(NameOfKey(write));
        if (FindKeptRefusal(write) is { } refusal)
            return new() { Rejection = refusal, IsReplay = true };

        if (step is not null && Facts.Holds[step.TransferId] is { Settlement.LogId: var ending } hold
            && HoldRules.IsRepeat(step, hold, Facts.Entries[ending]!))
        {
            return Replay(Facts.Entries[ending]!);
        }

        return write.IsUnnamed && isOtherList ? Reused($"The batch's key {UserText.Quote(batch!.Key!)}") : null;
    }

    /// <summary>
    /// Keeps a new refusal for as long as its write may come again: under its key for good, or else for a repeat of the
    /// same message or batch.
    /// </summary>
    /// <param name="terms">The terms of a refund or a script, with the movements that it asked for.</param>
    /// <param name="isJudged">False if the write was turned away before the ledger's rules looked at it.</param>
    public Outcome Refuse(Write write, Rejection rejection, TransferTerms? terms = null, bool isJudged = true)
    {
        var step = write.Request as SettleHold;
        if (isJudged && write.Key is { } key && TakesKey(write, rejection.Code))
        {
            LogEvent refused = AsTransfer(write) is { } transfer && rejection.Code != ErrorCodes.NotFound
                ? new TransferRejected(
                    transfer with { Terms = IsShort(terms) ? terms : transfer.Terms, IfUnchanged = null },
                    rejection,
                    write.AbortedSender)
                : new CommandRefused(
                    step?.Command ?? new(step?.TransferId ?? key, key, step is CaptureHold), rejection, step?.SoleKey);
            return new() { Rejection = rejection, Log = ledger.Append(refused, write.Provenance) };
        }

        if ((write.RefusalId ?? step?.Command) is { } sending)
            ledger.Append(new CommandRefused(sending, rejection), new(Signature: write.Provenance.Signature));

        return new() { Rejection = rejection };
    }

    /// <summary>
    /// A log entry has one key, so a step that came with two takes the second in an entry of its own.
    /// </summary>
    public void ClaimSecondKey(Write write, LogEntry? entry)
    {
        if (entry is not null && write.Request is SettleHold step && step.SecondKey() is { } second
            && Facts.Keys[second] is null)
        {
            ledger.Append(new KeyClaimed(step.Key!, entry.Id), write.Provenance with { Key = second });
        }
    }

    /// <summary>A batch takes its key with the first of its writes that stores anything.</summary>
    public void ClaimBatchKey(string? actor)
    {
        if (batch is not { Key: { } key } || batchClaim is not null || isOtherList
            || ledger.Head.LastLogId == logIdAtStart || batch is { IsMessageId: true, HasUnnamed: false })
        {
            return;
        }

        var claim = new Provenance(
            batch.SharesKey ? batch.Alias : key, batch.Fingerprint, null, Signature.Of(actor, null));
        ledger.Append(new KeyClaimed(key), claim);
    }

    /// <summary>Gives the redelivery of an atomic batch its first refusal, and keeps a first one.</summary>
    /// <param name="steps">What the batch would come to now.</param>
    /// <param name="trunk">The ledger without those steps.</param>
    public Step[] SettleMessage(Step[] steps, LedgerDraft trunk)
    {
        if (batch is not { Message: { } message })
            return steps;

        var earlier = trunk.Facts.RefusedCommands[message];
        var culprit = Array.FindIndex(steps, step => step.Outcome.Rejection is not null);
        if (earlier is null && culprit >= 0)
        {
            var (code, reason) = steps[culprit].Outcome.Rejection!;
            trunk.Append(
                new CommandRefused(message, new(code, $"{CulpritPrefix}{culprit}]: {reason}")),
                new(Signature: Signature.Of(steps[culprit].Write.Actor, null)));
        }

        // The same message may have been sent anew since its refusal, and have been committed.
        var isCommitted = Array.TrueForAll(steps, step => step.Outcome is { IsReplay: true, Rejection: null });
        return earlier is null || !batch.IsRedelivered || isCommitted ? steps : RefuseAgain(steps, earlier);
    }

    private static Step[] RefuseAgain(Step[] steps, Rejection earlier)
    {
        var parts = earlier.Message[CulpritPrefix.Length..].Split("]: ", 2);
        var culprit = int.Parse(parts[0], CultureInfo.InvariantCulture);
        var refused = new Outcome { Rejection = new(earlier.Code, parts[1]), IsReplay = true };
        return
        [
            .. steps.Select((step, index) => index != culprit && step.Outcome is { IsReplay: true, Rejection: null }
                ? step
                : new Step(step.Write, index == culprit ? refused : Outcome.Skipped)),
        ];
    }

    // A few bytes of a refund or a script can ask for very many movements, and each refusal would store them all.
    private static bool IsShort([NotNullWhen(true)] TransferTerms? terms) => terms?.Movements.Sum(
        leg => 64L + leg.Source.Text.Length + leg.Destination.Text.Length) <= MostRefusedMovementBytes;

    // An aborted saga is shown as a rejected transfer, whichever route it came by.
    private static SubmitTransfer? AsTransfer(Write write) => write.Request switch
    {
        SubmitTransfer transfer => transfer,
        CreateTransaction created when write.Aborter is not null => new(created.Terms, Script: created.Script),
        RevertTransaction revert when write.Aborter is not null => new(new([], revert.Metadata)),
        _ => null,
    };

    // Bad input takes no key, so that it can be mended and sent again. Nor does a request about what does not exist.
    private static bool TakesKey(Write write, string code) => code != ErrorCodes.Validation && write.Request switch
    {
        _ when code == ErrorCodes.Aborted => true,
        SettleHold => code != ErrorCodes.NotFound,
        SubmitTransfer => code != ErrorCodes.NotFound || write.KeepsRefusal,
        _ => write.KeepsRefusal,
    };

    private static Outcome Reused(string key) =>
        new() { Rejection = new(ErrorCodes.IdReused, $"{key} was used before, for other content.") };

    private static string NameOfKey(Write write) => write.Request switch
    {
        CaptureHold { CaptureId: { } id } => $"This hold's captureId {UserText.Quote(id)}",
        AdjustHold { AdjustmentId: var id } => $"This hold's adjustmentId {UserText.Quote(id)}",
        _ => $"The id {UserText.Quote(write.Key!)}",
    };

    private LogEntry? FindClaim(Write write) =>
        write.IsKeyGenerated && !Facts.Keys.TryGet(write.Key!, out _) ? null : Facts.Keys[write.Key!];

    private Rejection? FindKeptRefusal(Write write) =>
        (write is { IsFirstDelivery: false, RefusalId: { } sending } ? Facts.RefusedCommands[sending] : null)
        ?? (write.Request is SettleHold { Command: { } message } && batchClaim is null
            ? Facts.RefusedCommands[message]
            : null);

    private bool IsDisplaced(Write write) =>
        Facts.Keys[write.Place!] is { } earlier && (earlier.Key != write.Key || !IsSame(write, earlier));

    // Formance's fingerprints cannot be compared with ours, so any request of its kind repeats an imported entry.
    private bool IsSame(Write write, LogEntry claim) => claim.Fingerprint is { } fingerprint
        ? write.HasFingerprint(fingerprint, orAsFormat1Read: claim.Id <= ledger.Head.LastFormat1LogId)
        : claim.Id <= ledger.Head.LastImportedLogId && (claim.Event, write.Request)
            is (TransactionEvent, NewTransfer or RevertTransaction) or (HoldPlaced or TransferRejected, SubmitTransfer)
            or (MetadataSet, SetMetadata or EditMetadata) or (MetadataDeleted, DeleteMetadata)
            or (SchemaInserted, InsertSchema) or (AccountChanged, OpenAccount or ChangeAccount)
            or (BookDefined, DefineBook) or (PeriodClosed, ClosePeriod)
            or (LimitSet, SetLimit) or (LimitDeleted, DeleteLimit);

    private Outcome Replay(LogEntry first) => new()
    {
        IsReplay = true,
        Log = first,
        Hold = first.HoldId is { } hold ? Facts.Holds[hold] : null,
        Rejection = (first.Event as TransferRejected)?.Rejection ?? (first.Event as CommandRefused)?.Rejection,
    };
}
