using System.Text.Json.Serialization;

namespace SagaLedger.Core.Requests;

/// <summary>A request that starts a saga from movements, or from a script that yields them.</summary>
public abstract record NewTransfer(TransferTerms Terms, ScriptCall? Script) : WriteRequest
{
    public override void Want(Facts facts)
    {
        Terms.Want(facts);
        if (Terms.RefundOf is { } original)
            RefundRules.Want(original, facts);
    }

    public override WriteRequest WithDate(Func<DateTimeOffset, DateTime> toMicroseconds) =>
        Terms.Timestamp is { } time && toMicroseconds(time) is var whole && whole != time
            ? this with { Terms = Terms with { Timestamp = whole } }
            : this;
}

/// <summary>A transfer, hold or refund, as our routes and commands send it. Its id keeps one outcome.</summary>
/// <param name="RefundAmounts">
/// One for each movement of the transfer that is refunded; null for all that is left.
/// </param>
public sealed record SubmitTransfer(
    TransferTerms Terms, HoldOptions? Hold = null, ScriptCall? Script = null,
    ImmutableArray<Amount>? RefundAmounts = null)
    : NewTransfer(Terms, Script)
{
    /// <summary>For a refund: the figures that its original must still have.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }

    public override bool NeedsFormat3() => IfUnchanged is not null;
}

/// <summary>A transaction as Formance's routes send it. A refusal leaves no trace.</summary>
public sealed record CreateTransaction(TransferTerms Terms, bool Force = false, ScriptCall? Script = null)
    : NewTransfer(Terms, Script);

public sealed record RevertTransaction(
    long TransactionId, Metadata Metadata, bool Force = false, bool AtEffectiveDate = false) : ExplainedRequest
{
    /// <summary>The figures that the transaction's transfer must still have.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }

    public override bool NeedsFormat3() => IfUnchanged is not null;

    public override void Want(Facts facts)
    {
        if (facts.Transactions.Want(TransactionId) is { } original)
            facts.WantAccountsOf(original.Movements);
        if (facts.Owners.Want(TransactionId) is { } owner
            && (facts.Refunds.Want(owner) is not null || IfUnchanged is not null))
            RefundRules.Want(owner, facts);
    }
}

/// <param name="ExpiresInSeconds">Null for a hold that never expires.</param>
public sealed record HoldOptions(long? ExpiresInSeconds = null);

/// <summary>
/// Which of Formance's runtimes a caller expects. It chooses error codes and whether zero postings stay.
/// </summary>
public enum ScriptRuntime
{
    Interpreter,
    Machine,
}

/// <param name="Template">Names the script in the write's schema. The text is then empty.</param>
/// <param name="IsRuntimeOpen">Whether the caller named no runtime, so that a template's own may count.</param>
public sealed record ScriptCall(
    string Text,
    Metadata Variables,
    ScriptRuntime Runtime = ScriptRuntime.Interpreter,
    string? Template = null,
    bool IsRuntimeOpen = false);
