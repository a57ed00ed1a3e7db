namespace SagaLedger.Core.Requests;

/// <summary>What the rules made of a request: the event to log, or a refusal.</summary>
/// <param name="Plan">The validated postings, when the event is a transfer's.</param>
public readonly record struct Decision(LogEvent? Event, TransferPlan? Plan = null, Rejection? Rejection = null)
{
    public static implicit operator Decision(LogEvent accepted) => new(accepted);

    public static implicit operator Decision(Rejection rejection) => new(Event: null, Rejection: rejection);
}
