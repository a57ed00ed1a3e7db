using System.Security.Cryptography;
using System.Text;

namespace SagaLedger.Core.Requests;

/// <summary>A request to an open hold: it takes from it, changes it or ends it.</summary>
/// <param name="MessageId">Set for a command, so that a refusal can be given again when it is redelivered.</param>
public abstract record SettleHold(string TransferId, string? MessageId) : ExplainedRequest
{
    public CommandId? Command => MessageId is null ? null : new(TransferId, MessageId, this is CaptureHold);

    /// <summary>The log key of a capture's or an adjustment's own id, which is scoped to its hold.</summary>
    public string? StepKey() => this switch
    {
        CaptureHold { CaptureId: { } id } => KeyOf("capture", id),
        AdjustHold { AdjustmentId: var id } => KeyOf("adjust", id),
        _ => null,
    };

    public override void Want(Facts facts)
    {
        facts.Keys.Want(TransferId);
        var hold = facts.Holds.Want(TransferId);
        hold?.Placement.Terms.Want(facts);
        if (this is CaptureHold { Metadata: not null } && hold?.Settlement?.TransactionId is { } captured)
            facts.Transactions.Want(captured);
        if (Command is { } command)
            facts.RefusedCommands.Want(command);
    }

    // Two ids of the longest kind would not fit in one key.
    private string KeyOf(string kind, string id) =>
        $"{kind}/{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{TransferId}\0{id}")), 0, 20)}";
}

/// <param name="Amounts">One per movement; null captures all that remains.</param>
/// <param name="KeepsRest">Whether what it leaves stays held.</param>
public sealed record CaptureHold(
    string TransferId,
    ImmutableArray<Amount>? Amounts = null,
    string? MessageId = null,
    string? CaptureId = null,
    bool KeepsRest = false,
    Metadata? Metadata = null) : SettleHold(TransferId, MessageId);

/// <param name="Amounts">The new total of each movement; null leaves them.</param>
/// <param name="ExpiresInSeconds">Null leaves the deadline.</param>
public sealed record AdjustHold(
    string TransferId,
    string AdjustmentId,
    ImmutableArray<Amount>? Amounts = null,
    long? ExpiresInSeconds = null,
    string? MessageId = null) : SettleHold(TransferId, MessageId);

public sealed record VoidHold(string TransferId, string? MessageId = null) : SettleHold(TransferId, MessageId);

public sealed record ExpireHold(string TransferId) : SettleHold(TransferId, MessageId: null);

/// <summary>Identifies one message across its deliveries.</summary>
public readonly record struct CommandId(string TransferId, string MessageId, bool IsCapture);
