using SagaLedger.Engine.Planning;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// The writes that a turn has sent. Each write replaces the token in the ledger's head, so after a dropped connection
/// the head tells which of them arrived:
/// <list type="bullet">
/// <item>With the finalization's token, the turn is committed, and is answered from the plan that it sent.</item>
/// <item>With the token from before, or with this turn in flight, nothing took effect, and the turn runs again.</item>
/// <item>
/// With any other token, another writer has been here, and may have recovered the turn. Writes that have a key run
/// again, and are replayed if they took effect. The others are told that their fate is unknown.
/// </item>
/// </list>
/// </summary>
internal sealed record TurnProgress
{
    public bool MayHaveWritten { get; private init; }

    private Guid TokenBefore { get; init; }

    private Guid? ReservedToken { get; init; }

    private (Guid Token, TurnPlan Plan)? Finalizing { get; init; }

    /// <param name="locked">The head as it was, or is expected to be, when the lock is taken.</param>
    public TurnProgress AfterSending(Reservation reservation, StoredHead locked) =>
        AfterSending(locked) with { ReservedToken = reservation.NewToken };

    public TurnProgress AfterSending(Finalization finalization, TurnPlan plan, StoredHead locked) =>
        AfterSending(locked) with { Finalizing = (finalization.NewToken, plan) };

    public TurnPlan? CommittedAt(StoredHead head) =>
        Finalizing is var (token, plan) && token == head.Token ? plan : null;

    /// <summary>Whether the head leaves it possible that the turn took effect.</summary>
    public bool IsUnknownAt(StoredHead head, Guid turnId) =>
        MayHaveWritten && head.Token != TokenBefore && head.Token != ReservedToken && head.InFlight?.TurnId != turnId;

    // A reservation is not flushed, so a restart of the database can bring back the token from before it.
    private TurnProgress AfterSending(StoredHead locked) =>
        this with { MayHaveWritten = true, TokenBefore = locked.InFlight is null ? locked.Token : TokenBefore };
}
