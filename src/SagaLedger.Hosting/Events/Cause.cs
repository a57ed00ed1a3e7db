namespace SagaLedger.Hosting.Events;

/// <summary>What an event or a reply says of the write behind it.</summary>
/// <param name="Key">As its sender gave it. A hold's step has another in the log, which is made from this one.</param>
internal readonly record struct Cause(string? Key, string? Actor, string? Reason)
{
    public static Cause Of(LogEntry entry) => new(
        entry.Event switch
        {
            NewTransaction { Origin: { Hold: not null } capture } => capture.CaptureId ?? capture.Key,
            HoldAdjusted adjusted => adjusted.AdjustmentId,
            HoldReleased released => released.Key,
            _ => entry.Key,
        },
        entry.Signature?.Actor,
        entry.Signature?.Reason);

    public static Cause Of(Write write) => new(
        write.Request is SettleHold step ? step.OwnId ?? step.Key ?? step.MessageId : write.Key,
        write.Actor,
        (write.Request as ExplainedRequest)?.Reason);
}
