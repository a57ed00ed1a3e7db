using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Formance;

namespace SagaLedger.Hosting.Commands;

/// <summary>What became of one command, as callers see it.</summary>
/// <param name="write">Null for a command that never reached a ledger.</param>
/// <param name="transaction">With its volumes, for a write that Formance's routes have.</param>
internal sealed class Receipt(Write? write, Outcome outcome, TransactionBody? transaction = null)
{
    public Rejection? Rejection => outcome.Rejection;

    /// <inheritdoc cref="Outcome.IsReplay"/>
    public bool IsReplay => outcome.IsReplay;

    /// <inheritdoc cref="Outcome.IsUndone"/>
    public bool IsUndone => outcome.IsUndone;

    /// <inheritdoc cref="Outcome.IsSkipped"/>
    public bool IsSkipped => outcome.IsSkipped;

    /// <inheritdoc cref="Outcome.IsUnknown"/>
    public bool IsUnknown => outcome.IsUnknown;

    /// <summary>Whether a success makes something new, rather than change what is there.</summary>
    public bool Creates => write?.Request is SubmitTransfer or OpenAccount or RevertTransaction;

    /// <summary>Its entry in the log; for a replay, that of its first time.</summary>
    public LogEntry? Log => outcome.Log;

    public TransactionBody? Transaction => transaction;

    /// <summary>
    /// The same as in its event. A refusal that is no transfer's own, such as an abort, has its write's.
    /// </summary>
    public Cause Cause =>
        Log is { Event: not (CommandRefused or TransferRejected { Sender: not null }) } ? Cause.Of(Log)
        : write is null ? default
        : Cause.Of(write);

    /// <summary>The type of the event that tells of it. A replay has that of its first time.</summary>
    public string EventType => Log is null ? "command.refused" : Presenter.TypeOf(
        Log.Event, outcome.Hold?.AsOf(Log.Id).State ?? Transfer.Of(Log)?.State);

    /// <inheritdoc cref="AnswerSize.Of(Outcome)"/>
    public long DataBytes => AnswerSize.Of(outcome);

    public static Receipt Refused(Rejection rejection) => new(write: null, new() { Rejection = rejection });

    /// <summary>
    /// Makes the transfer, the account or whatever else the command was about. A rejected transfer has one.
    /// </summary>
    public object? Show() => outcome.ToTransfer()?.ToContract(outcome.Balances)
        ?? (write?.Request is EditMetadata edit && outcome.TransactionMetadata is { } metadata
            ? new MetadataChangeData(edit.TransactionId, metadata)
            : Log is null ? null : Presenter.DataOf(Log));

    public Answer<T> As<T>()
        where T : class => new((T?)Show(), Rejection, IsReplay);
}
