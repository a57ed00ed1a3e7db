using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>The furthest write that a turn has sent. After a fault, it may or may not have arrived.</summary>
internal enum TurnStage
{
    NothingSent,
    ReservationSent,
    FinalizationSent,
}

internal enum TurnFate
{
    /// <summary>None of its writes has taken effect.</summary>
    Open,
    Committed,

    /// <summary>Another writer has moved the head since, and may have recovered this turn.</summary>
    Unknown,
}

/// <summary>How far a turn got, which is enough to tell from the head what became of it.</summary>
/// <param name="TokenBefore">The head's token before the turn wrote anything.</param>
/// <param name="TokenAfter">The token that its finalization sets.</param>
internal readonly record struct TurnProgress(TurnStage Stage, Guid TokenBefore, Guid? TokenAfter = null)
{
    public bool MayHaveWritten => Stage != TurnStage.NothingSent;

    public TurnFate FateAt(StoredHead head, Guid turnId) => this switch
    {
        { Stage: TurnStage.NothingSent } => TurnFate.Open,
        _ when head.Token == TokenAfter => TurnFate.Committed,
        _ when head.Token == TokenBefore || head.InFlight?.TurnId == turnId => TurnFate.Open,
        _ => TurnFate.Unknown,
    };
}
