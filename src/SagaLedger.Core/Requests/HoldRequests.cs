using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;

namespace SagaLedger.Core.Requests;

/// <summary>A request to an open hold: it takes from it, changes it or ends it.</summary>
/// <param name="MessageId">Set for a command, so that a refusal can be given again when it is redelivered.</param>
public abstract record SettleHold(string TransferId, string? MessageId) : ExplainedRequest
{
    public CommandId? Command => MessageId is null ? null : new(TransferId, MessageId, this is CaptureHold);

    /// <summary>
    /// The idempotency key that it came with. It names the step within its hold, as a captureId does.
    /// </summary>
    public string? Key { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }

    /// <summary>The captureId or adjustmentId.</summary>
    public string? OwnId => (this as CaptureHold)?.CaptureId ?? (this as AdjustHold)?.AdjustmentId;

    /// <summary>The idempotency key, if nothing else names the step.</summary>
    public string? SoleKey => OwnId is null ? Key : null;

    private string Kind => this switch { CaptureHold => "capture", AdjustHold => "adjust", _ => "void" };

    /// <summary>The key that its log entry takes.</summary>
    public string? StepKey() => (OwnId ?? Key) is { } name ? KeyOf(Kind, name) : null;

    /// <summary>The log key of an idempotency key that came beside a different id of the step's own.</summary>
    public string? SecondKey() => Key is not null && OwnId is not null && Key != OwnId ? KeyOf(Kind, Key) : null;

    /// <summary>Every log key under which a step of this hold may have used the idempotency key.</summary>
    public string[] UsesOfKey() => Key is null ? [] : [KeyOf("capture", Key), KeyOf("adjust", Key), KeyOf("void", Key)];

    /// <summary>What it asks for, which is the same in any message and by any route.</summary>
    public SettleHold Content() => this is CaptureHold capture
        ? capture with { CaptureId = OwnId ?? Key, Key = null, MessageId = null }
        : this with { Key = null, MessageId = null };

    public override bool NeedsFormat3() => Key is not null || IfUnchanged is not null;

    public override void Want(Facts facts)
    {
        if (IfUnchanged is not null)
            RefundRules.Want(TransferId, facts);

        var hold = facts.Holds.Want(TransferId);
        facts.WantChargesOf(hold);
        if (hold is { Settlement.LogId: var ending })
            facts.Entries.Want(ending);
        else if (hold is not null)
            hold.Placement.Terms.Want(facts);
        else if (facts.Holds.TryGet(TransferId, out _))
            facts.Keys.Want(TransferId); // There is no such hold, but the id may be another kind of transfer's.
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
