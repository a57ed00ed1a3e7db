using System.Diagnostics;
using SagaLedger.Engine.Sagas;

namespace SagaLedger.Engine.Writing;

/// <summary>Applies one write to a draft: by a replay, by a step of its saga, or by the rules for accounts.</summary>
/// <param name="reserved">The writes whose sagas an earlier attempt left reserved.</param>
/// <param name="verdicts">The writes that are refused whatever the ledger now holds.</param>
internal sealed class WritePlanner(IReadOnlySet<Write> reserved, IReadOnlyDictionary<Write, Rejection> verdicts)
{
    private static TransferStateMachine Machine => SagaStepper.Machine;

    public async ValueTask<Step> PlanAsync(Write write, LedgerDraft ledger)
    {
        if (write.Key is not null && FindClaim(write, ledger.Facts) is { } claimed)
            return new(write, Replay(write, claimed, ledger));

        return write.Request switch
        {
            NewTransfer or RevertTransaction => await StartAsync(write, ledger),
            SettleHold settle => await SettleAsync(write, settle, ledger),
            ImportEntry import => new(write, Import(import.Entry, ledger)),
            _ => new(write, Apply(write, ledger)),
        };
    }

    private static LogEntry? FindClaim(Write write, Facts facts) =>
        write.IsKeyGenerated && !facts.Keys.TryGet(write.Key!, out _) ? null : facts.Keys[write.Key!];

    private static Outcome Replay(Write write, LogEntry claimed, LedgerDraft ledger)
    {
        // Imported entries have no fingerprint, so any request of their kind repeats them.
        var isSame = claimed.Fingerprint is { } fingerprint
            ? fingerprint == write.Fingerprint
            : (claimed.Event is TransactionEvent) == (write.Request is NewTransfer or RevertTransaction);

        if (!isSame)
        {
            var message = $"The id {UserText.Quote(write.Key!)} was used before, for other content.";
            return new() { Rejection = new(ErrorCodes.IdReused, message) };
        }

        return new()
        {
            IsReplay = true,
            Log = claimed,
            Hold = claimed.Event is HoldPlaced ? ledger.Facts.Holds[write.Key!] : null,
            Rejection = (claimed.Event as TransferRejected)?.Rejection,
        };
    }

    private async ValueTask<Step> StartAsync(Write write, LedgerDraft ledger)
    {
        var saga = new TransferSaga(write, ledger) { Verdict = verdicts.GetValueOrDefault(write) };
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
            VoidHold => Machine.VoidRequested,
            _ => Machine.DeadlinePassed,
        });

        if (saga.Log is not null)
            return start.ToStep(write, saga, ledger.Facts.Holds[id]);

        return HoldRules.IsRepeat(request, hold)
            ? new(write, new Outcome { Hold = hold, IsReplay = true })
            : Refuse(saga.Rejection ?? HoldRules.NotHeld(id, hold.State));

        Step Refuse(Rejection rejection)
        {
            if (request.Command is { } refused)
                ledger.Append(new CommandRefused(refused, rejection));

            return new(write, new Outcome { Rejection = rejection });
        }
    }

    private static Outcome Apply(Write write, LedgerDraft ledger)
    {
        var decision = write.Request switch
        {
            OpenAccount open => AccountRules.Open(open, ledger),
            ChangeAccount change => AccountRules.Change(change, ledger),
            DefineBook define => new BookDefined(define.Book),
            SetMetadata set => MetadataRules.Set(set, ledger),
            DeleteMetadata delete => MetadataRules.Delete(delete, ledger),
            _ => throw new UnreachableException(),
        };

        return decision.Event is { } accepted
            ? new() { Log = ledger.Append(accepted, write.Key, write.KeyFingerprint) }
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
