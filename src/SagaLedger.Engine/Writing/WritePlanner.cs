using System.Diagnostics;
using SagaLedger.Engine.Sagas;

namespace SagaLedger.Engine.Writing;

/// <summary>Applies one write to a draft: by a replay, by a step of its saga, or by the rules for accounts.</summary>
/// <param name="reserved">The writes whose sagas an earlier attempt left reserved.</param>
/// <param name="verdicts">The writes that are refused whatever the ledger now holds.</param>
internal sealed class WritePlanner(IReadOnlySet<Write> reserved, IReadOnlyDictionary<Write, Rejection> verdicts)
{
    private static TransferStateMachine Machine => SagaStepper.Machine;

    /// <summary>What strict mode would have refused.</summary>
    public List<Rejection> Breaches { get; } = [];

    public async ValueTask<Step> PlanAsync(Write write, LedgerDraft ledger)
    {
        if (write.Key is not null && FindClaim(write, ledger.Facts) is { } claimed)
            return new(write, Replay(write, claimed, ledger));

        var rules = write.SchemaRules;
        var breach = rules.FindUnknown(write.Request, ledger.Facts)
            ?? Enforce(write, rules.FindBreach(write.Request, ledger));
        if (breach is not null)
            return new(write, new Outcome { Rejection = breach });

        var step = write.Request switch
        {
            NewTransfer or RevertTransaction => await StartAsync(write, ledger),
            SettleHold settle => await SettleAsync(write, settle, ledger),
            ImportEntry import => new(write, Import(import.Entry, ledger)),
            KeepRefusal keep => new(write, Keep(keep, ledger)),
            _ => new(write, Apply(write, ledger)),
        };

        return write is { KeepsRefusal: true, Key: { } key, Request: not SettleHold }
            && step.Outcome is { Log: null, Rejection: { Code: not ErrorCodes.Validation } refusal }
                ? new(write, Claim(write, new(key, key, IsCapture: false), refusal, ledger))
                : step;
    }

    private Rejection? Enforce(Write write, Rejection? breach)
    {
        if (breach is null || write.IsStrict)
            return breach;

        Breaches.Add(breach);
        return null;
    }

    /// <summary>Makes a refusal the outcome of the write's key.</summary>
    private static Outcome Claim(Write write, CommandId command, Rejection rejection, LedgerDraft ledger) =>
        new() { Rejection = rejection, Log = ledger.Append(new CommandRefused(command, rejection), write.Provenance) };

    private static Outcome Keep(KeepRefusal request, LedgerDraft ledger)
    {
        if (ledger.Facts.RefusedCommands[request.Command] is { } earlier)
            return new() { Rejection = earlier, IsReplay = true };

        if (request.Rejection is { } rejection)
            ledger.Append(new CommandRefused(request.Command, rejection));

        return new() { Rejection = request.Rejection };
    }

    private static LogEntry? FindClaim(Write write, Facts facts) =>
        write.IsKeyGenerated && !facts.Keys.TryGet(write.Key!, out _) ? null : facts.Keys[write.Key!];

    private static Outcome Replay(Write write, LogEntry claimed, LedgerDraft ledger)
    {
        // Imported entries have no fingerprint, so any request of their kind repeats them.
        var isSame = claimed.Fingerprint is { } fingerprint
            ? fingerprint == write.Fingerprint
                || (claimed.Id <= ledger.Head.LastFormat1LogId && fingerprint == write.AsFormat1Read().Fingerprint)
            : (claimed.Event is TransactionEvent) == (write.Request is NewTransfer or RevertTransaction)
                && write.Request is not SettleHold;

        if (!isSame)
        {
            var message = $"{NameOfKey(write)} was used before, for other content.";
            return new() { Rejection = new(ErrorCodes.IdReused, message) };
        }

        return new()
        {
            IsReplay = true,
            Log = claimed,
            Hold = claimed.HoldId is { } hold ? ledger.Facts.Holds[hold] : null,
            Rejection = (claimed.Event as TransferRejected)?.Rejection ?? (claimed.Event as CommandRefused)?.Rejection,
        };
    }

    private static string NameOfKey(Write write) => write.Request switch
    {
        CaptureHold { CaptureId: { } id } => $"This hold's captureId {UserText.Quote(id)}",
        AdjustHold { AdjustmentId: var id } => $"This hold's adjustmentId {UserText.Quote(id)}",
        _ => $"The id {UserText.Quote(write.Key!)}",
    };

    private async ValueTask<Step> StartAsync(Write write, LedgerDraft ledger)
    {
        var saga = new TransferSaga(write, ledger)
        {
            Verdict = verdicts.GetValueOrDefault(write),
            CheckChart = write.SchemaVersion is null
                ? null
                : movements => Enforce(write, write.SchemaRules.FindUncharted(movements, ledger.Facts)),
        };
        var start = new Mark(ledger.Changes);
        if (saga.Verdict is null && !reserved.Contains(write))
        {
            await saga.RaiseAsync(Machine.Submitted);
        }
        else
        {
            saga.CurrentState = Machine.Reserved;
            await saga.RaiseAsync(saga.Verdict is null ? Machine.PostingsReleased : Machine.Refused);
        }

        return saga.CurrentState == Machine.Reserving
            ? start.ToStep(write, saga, saga.IsHold ? ledger.Facts.Holds[write.Key!] : null)
            : new(write, new Outcome { Rejection = saga.Rejection, Log = saga.Log });
    }

    private async ValueTask<Step> SettleAsync(Write write, SettleHold request, LedgerDraft ledger)
    {
        var id = request.TransferId;
        if (request.Command is { } command && ledger.Facts.RefusedCommands[command] is { } earlier)
            return new(write, new Outcome { Rejection = earlier, IsReplay = true });

        if (ledger.Facts.Holds[id] is not { } hold)
        {
            var state = ledger.Facts.Keys[id] is { } entry ? Transfer.Of(entry)?.State : null;
            return Refuse(HoldRules.NotHeld(id, state));
        }

        var start = new Mark(ledger.Changes);
        var saga = new TransferSaga(write, ledger)
        {
            CurrentState = Machine.GetState(hold.State.ToString()),
            Verdict = verdicts.GetValueOrDefault(write),
        };

        await saga.RaiseAsync(request switch
        {
            CaptureHold => Machine.CaptureRequested,
            AdjustHold => Machine.AdjustmentRequested,
            VoidHold => Machine.VoidRequested,
            _ => Machine.DeadlinePassed,
        });

        if (saga.Log is not null)
            return start.ToStep(write, saga, ledger.Facts.Holds[id]);

        return HoldRules.IsRepeat(request, hold, ledger.Facts)
            ? new(write, new Outcome { Hold = hold, IsReplay = true })
            : Refuse(saga.Rejection ?? HoldRules.NotHeld(id, hold.State));

        Step Refuse(Rejection rejection)
        {
            // An id is scoped to its hold, and bad input claims none.
            if (write.Key is { } key && rejection.Code is not (ErrorCodes.Validation or ErrorCodes.NotFound))
                return new(
                    write, Claim(write, request.Command ?? new(id, key, request is CaptureHold), rejection, ledger));

            if (request.Command is { } refused)
                ledger.Append(new CommandRefused(refused, rejection), new(Signature: write.Provenance.Signature));

            return new(write, new Outcome { Rejection = rejection });
        }
    }

    private static Outcome Apply(Write write, LedgerDraft ledger)
    {
        var decision = write.Request switch
        {
            OpenAccount open =>
                AccountRules.Open(
                    open, ledger, write.SchemaRules.SchemaIn(ledger.Facts)?.Chart.Find(open.Address)?.Defaults),
            ClosePeriod period => period.Decide(ledger),
            InsertSchema insert => insert.Decide(ledger),
            ChangeAccount change => AccountRules.Change(change, ledger),
            DefineBook define => new BookDefined(define.Book),
            SetMetadata set => MetadataRules.Set(set, ledger),
            DeleteMetadata delete => MetadataRules.Delete(delete, ledger),
            _ => throw new UnreachableException(),
        };

        return decision.Event is { } accepted
            ? new() { Log = ledger.Append(accepted, write.Provenance) }
            : new() { Rejection = decision.Rejection };
    }

    private static Outcome Import(LogEntry exported, LedgerDraft ledger)
    {
        var (entry, rejection) = HistoryRules.Import(exported, ledger);
        if (rejection is not null)
            return new() { Rejection = rejection };

        ledger.Replay(entry);
        return new() { Log = entry };
    }

    /// <summary>
    /// Where a draft's rows ended before a saga's step, so that the step's own can be told afterwards.
    /// </summary>
    private readonly struct Mark(ChangeSet changes)
    {
        private readonly int entries = changes.Entries.Count;
        private readonly int holdEntries = changes.HoldEntries.Count;

        public Step ToStep(Write write, TransferSaga saga, Hold? hold)
        {
            var added = changes.Entries[entries..];
            var positions = added.ConvertAll(entry => entry.Change);
            for (var i = holdEntries; i < changes.HoldEntries.Count; i++)
                positions.Add(changes.HoldEntries[i].Change);

            return new(write, new Outcome { Log = saga.Log, Hold = hold, Entries = added }, saga, positions);
        }
    }
}
