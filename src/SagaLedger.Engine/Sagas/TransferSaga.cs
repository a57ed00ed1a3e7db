using System.Collections.ObjectModel;
using System.Diagnostics;
using MassTransit;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Sagas;

/// <summary>
/// One transfer within one turn, and the steps that the state machine's transitions run on it. The steps change the
/// turn's draft, which the writer then stores for all its sagas at once.
/// </summary>
/// <param name="stored">The state that the saga is loaded in; null for a new one.</param>
internal sealed class TransferSaga(Write write, LedgerDraft ledger, TransferState? stored = null)
    : SagaStateMachineInstance
{
    private TransferPlan? plan;
    private TransferTerms? refundTerms;

    public Write Write => write;

    public Guid CorrelationId { get; set; } = write.Fingerprint;

    /// <summary>Only the state machine sets this, by reflection.</summary>
    public State CurrentState { get; private set; } = SagaStepper.Machine.StateFor(stored);

    /// <summary>The same state, as callers know it.</summary>
    public TransferState State => SagaStepper.Machine.NameOf(CurrentState);

    /// <summary>Whether the saga has no further step to take within its turn.</summary>
    public bool IsAtRest =>
        State is not (TransferState.Reserving or TransferState.Reserved or TransferState.Finalizing);

    /// <summary>What its events are raised in.</summary>
    public SagaConsumeContext<TransferSaga>? Context { get; set; }

    public bool IsHold => write.Request is SubmitTransfer { Hold: not null };

    /// <summary>A refusal that was reached before this turn started over.</summary>
    public Rejection? Verdict { get; init; }

    /// <summary>Judges a new transfer's movements, if it names a schema.</summary>
    public Func<ImmutableArray<Movement>, Rejection?>? CheckChart { get; init; }

    /// <summary>After a capture or an adjustment: whether anything is still held.</summary>
    public bool StaysHeld => Hold.Settlement is null;

    /// <summary>Account versions that the store has, and that planning did not see.</summary>
    public IReadOnlyDictionary<Address, Account> NewerVersions { get; set; } =
        ReadOnlyDictionary<Address, Account>.Empty;

    public Rejection? Rejection { get; private set; }

    /// <summary>The terms of a refund or a script, with the movements that it asks for.</summary>
    public TransferTerms? AskedTerms => write is { Script: { } script, Request: SubmitTransfer { Terms: var terms } }
        ? terms with { Movements = script.AskedMovements(ledger.Facts) }
        : refundTerms;

    public LogEntry? Log { get; private set; }

    private string HoldId => ((SettleHold)write.Request).TransferId;

    private Hold Hold => ledger.Facts.Holds[HoldId] ?? throw new UnreachableException("Only a hold can be held.");

    public void Resolve() => Take(write.Request switch
    {
        SubmitTransfer { Terms.RefundOf: not null } transfer => Refund(transfer),
        NewTransfer { Terms: var terms } =>
            TransferRules.FindConflict(terms, ledger) ?? write.Script?.Decide(terms, Decide) ?? Decide(terms),
        RevertTransaction revert => TransferRules.Revert(revert, ledger),
        _ => throw new UnreachableException(),
    });

    public void ValidateAgain() => Rejection = TransferValidator.Validate(
        plan?.WithFreshSnapshots(NewerVersions) ?? throw new UnreachableException("The saga was never resolved."));

    public void RefuseLateStep() => Rejection = HoldRules.NotHeld(HoldId, State);

    public void AcceptVerdict() => Rejection = Verdict;

    public void Capture() => Take(Verdict ?? HoldRules.Capture((CaptureHold)write.Request, Hold, ledger));

    public void Adjust() => Take(Verdict ?? HoldRules.Adjust((AdjustHold)write.Request, Hold, ledger));

    public void Void() => Take(HoldRules.Void((VoidHold)write.Request, Hold, ledger));

    public void Expire() => Take(HoldRules.Expire(Hold, ledger));

    // Formance looks at funds first. Our own ids would keep such a refusal, so for them the chart comes first.
    private Decision Decide(TransferTerms terms)
    {
        var chart = write.SchemaRules.SchemaIn(ledger.Facts)?.Chart;
        if (write.Request is SubmitTransfer transfer)
            return CheckChart?.Invoke(terms.Movements) ?? TransferRules.Submit(transfer, terms, ledger, chart);

        var decision = TransferRules.Create((CreateTransaction)write.Request, terms, ledger, chart);
        return decision.Rejection ?? CheckChart?.Invoke(terms.Movements) ?? decision;
    }

    private Decision Refund(SubmitTransfer request)
    {
        (refundTerms, var amounts, var rejection) = RefundRules.Resolve(request, ledger.Facts);
        return rejection ?? TransferRules.Refund(refundTerms, amounts, ledger);
    }

    // Appending at once lets the sagas behind this one spend what it creates.
    private void Take(Decision decision)
    {
        (plan, Rejection) = (decision.Plan, decision.Rejection);
        if (decision.Event is { } accepted)
            Log = ledger.Append(accepted, write.Provenance, plan?.Resolution);
    }
}
