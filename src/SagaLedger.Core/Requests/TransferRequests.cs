namespace SagaLedger.Core.Requests;

/// <summary>A request that starts a saga from movements, or from a script that yields them.</summary>
public abstract record NewTransfer(TransferTerms Terms, ScriptCall? Script) : WriteRequest
{
    public override void Want(Facts facts) => Terms.Want(facts);
}

/// <summary>A transfer or a hold, as our routes and commands send it. Its id keeps one outcome for good.</summary>
public sealed record SubmitTransfer(TransferTerms Terms, HoldOptions? Hold = null, ScriptCall? Script = null)
    : NewTransfer(Terms, Script);

/// <summary>A transaction as Formance's routes send it. A refusal leaves no trace.</summary>
public sealed record CreateTransaction(TransferTerms Terms, bool Force = false, ScriptCall? Script = null)
    : NewTransfer(Terms, Script);

public sealed record RevertTransaction(
    long TransactionId, Metadata Metadata, bool Force = false, bool AtEffectiveDate = false) : WriteRequest
{
    public override void Want(Facts facts)
    {
        if (facts.Transactions.Want(TransactionId) is { } original)
            facts.WantAccountsOf(original.Movements);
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

public sealed record ScriptCall(string Text, Metadata Variables, ScriptRuntime Runtime = ScriptRuntime.Interpreter);

/// <param name="MessageId">Set for a command, so that a refusal can be given again when it is redelivered.</param>
public abstract record SettleHold(string TransferId, string? MessageId) : WriteRequest
{
    public CommandId? Command => MessageId is null ? null : new(TransferId, MessageId, this is CaptureHold);

    public override void Want(Facts facts)
    {
        facts.Keys.Want(TransferId);
        facts.Holds.Want(TransferId)?.Terms.Want(facts);
        if (Command is { } command)
            facts.RefusedCommands.Want(command);
    }
}

/// <param name="Amounts">One per movement; null captures everything.</param>
public sealed record CaptureHold(string TransferId, ImmutableArray<Amount>? Amounts = null, string? MessageId = null)
    : SettleHold(TransferId, MessageId);

public sealed record VoidHold(string TransferId, string? MessageId = null) : SettleHold(TransferId, MessageId);

public sealed record ExpireHold(string TransferId) : SettleHold(TransferId, MessageId: null);

/// <summary>Identifies one capture or void message across its deliveries.</summary>
public readonly record struct CommandId(string TransferId, string MessageId, bool IsCapture);
