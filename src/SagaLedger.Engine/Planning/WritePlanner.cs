using System.Diagnostics;
using SagaLedger.Engine.Keys;
using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Planning;

/// <summary>Applies one write to a draft: by a replay, by a step of its saga, or by the rules for accounts.</summary>
internal sealed class WritePlanner(ReservedSagas reserved)
{
    private static TransferStateMachine Machine => SagaStepper.Machine;

    /// <summary>What strict mode would have refused.</summary>
    public List<Rejection> Breaches { get; } = [];

    public async ValueTask<Step> PlanAsync(Write write, LedgerDraft ledger, KeyRules keys)
    {
        if (keys.Recall(write) is { } known)
            return new(write, known);

        // A saga hears of its abort from the state machine. No other write has one.
        if (write.Request is not (NewTransfer or RevertTransaction or SettleHold)
            && reserved.VerdictOn(write) is { } aborted)
        {
            return new(write, keys.Refuse(write, aborted));
        }

        var rules = write.SchemaRules;
        var unfit = rules.FindUnknown(write.Request, ledger.Facts)
            ?? Enforce(write, rules.FindBreach(write.Request, ledger))
            ?? (write.Request is NewTransfer or RevertTransaction ? UserText.FindUnreachable(write.Key, "id") : null);
        if (unfit is not null && write.Aborter is null)
            return new(write, keys.Refuse(write, unfit, isJudged: false));

        var step = write.Request switch
        {
            NewTransfer or RevertTransaction => await StartAsync(write, ledger, keys),
            SettleHold settle => await SettleAsync(write, settle, ledger, keys),
            ImportEntry import => new(write, Import(import.Entry, ledger)),
            _ => new(write, Apply(write, ledger, keys)),
        };

        keys.ClaimSecondKey(write, step.Outcome.Log);
        return step;
    }

    private Rejection? Enforce(Write write, Rejection? breach)
    {
        if (breach is null || write.IsStrict)
            return breach;

        Breaches.Add(breach);
        return null;
    }

    private async ValueTask<Step> StartAsync(Write write, LedgerDraft ledger, KeyRules keys)
    {
        var isReserved = reserved.Contains(write);
        var saga = new TransferSaga(write, ledger, stored: isReserved ? TransferState.Reserved : null)
        {
            Verdict = reserved.VerdictOn(write),
            CheckChart = write.SchemaVersion is null
                ? null
                : movements => Enforce(write, write.SchemaRules.FindUncharted(movements, ledger.Facts)),
        };
        var start = new Mark(ledger.Changes);
        await saga.RaiseAsync(
            !isReserved ? Machine.Submitted
            : saga.Verdict is null ? Machine.PostingsReleased
            : Machine.Refused);

        return saga is { State: TransferState.Rejected, Rejection: { } rejection }
            ? new(write, keys.Refuse(write, rejection, saga.AskedTerms) with { State = saga.State })
            : start.ToStep(write, saga, saga.IsHold && write.Key is { } id ? ledger.Facts.Holds[id] : null);
    }

    private async ValueTask<Step> SettleAsync(Write write, SettleHold request, LedgerDraft ledger, KeyRules keys)
    {
        var id = request.TransferId;
        var stored = ledger.Facts.Holds[id]?.State
            ?? (ledger.Facts.Keys[id] is { } entry ? Transfer.Of(entry)?.State : null);
        if (stored is null)
            return new(write, keys.Refuse(write, HoldRules.NotHeld(id, state: null)));

        var start = new Mark(ledger.Changes);
        var saga = new TransferSaga(write, ledger, stored) { Verdict = reserved.VerdictOn(write) };
        await saga.RaiseAsync(request switch
        {
            CaptureHold => Machine.CaptureRequested,
            AdjustHold => Machine.AdjustmentRequested,
            VoidHold => Machine.VoidRequested,
            _ => Machine.DeadlinePassed,
        });

        // A refused step leaves the hold in the state that it had.
        return saga.Rejection is { } rejection
            ? new(write, keys.Refuse(write, rejection))
            : start.ToStep(write, saga, ledger.Facts.Holds[id]);
    }

    private static Outcome Apply(Write write, LedgerDraft ledger, KeyRules keys)
    {
        var decision = write.Request switch
        {
            OpenAccount open =>
                AccountRules.Open(
                    open, ledger, write.SchemaRules.SchemaIn(ledger.Facts)?.Chart.Find(open.Address)?.Defaults),
            ILedgerSetting setting => setting.Decide(ledger),
            ChangeAccount change => AccountRules.Change(change, ledger),
            SetMetadata set => MetadataRules.Set(set, ledger),
            EditMetadata edit => MetadataRules.Edit(edit, ledger, write.Provenance),
            DeleteMetadata delete => MetadataRules.Delete(delete, ledger),
            _ => throw new UnreachableException(),
        };

        return decision.Event is { } accepted
            ? new() { Log = ledger.Append(accepted, write.Provenance) }
            : keys.Refuse(write, decision.Rejection!);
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
