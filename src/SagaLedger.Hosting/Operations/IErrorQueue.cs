using SagaLedger.Hosting.Events;

namespace SagaLedger.Hosting.Operations;

/// <param name="Number">Names the command for as long as it fails. It is the start of a hash of the message.</param>
/// <param name="FailedAt">When it was first set aside.</param>
/// <param name="Body">The message as text, or its start.</param>
internal sealed record FailedCommand(
    string Number, string Queue, string? Ledger, string? Id, DateTimeOffset? FailedAt, string Reason, string Body)
{
    /// <summary>For a step of a hold, whose id is the hold's: what names the step.</summary>
    public string? Key { get; init; }

    /// <summary>Of a command that is shown whole: its message's properties and headers.</summary>
    public IReadOnlyDictionary<string, string>? Properties { get; init; }
}

/// <summary>Which commands of the error queue are meant, and how to read it.</summary>
internal sealed record CommandSelection(Func<FailedCommand, bool> Selects)
{
    /// <summary>Hears how much of the work is done, from 0 to 1.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>How long to wait for another reader to finish.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(20);
}

/// <summary>
/// Where a broker's edge keeps the commands that it could not run. They come in the order in which they were first set
/// aside.
/// </summary>
internal interface IErrorQueue
{
    /// <returns>The first commands, each with the start of its body, and how many were selected in all.</returns>
    Task<(List<FailedCommand> First, int Count)> ListAsync(CommandSelection selection, int limit);

    /// <summary>Sends commands back to their queue. One that still fails returns, with its new reason.</summary>
    /// <returns>The commands, without their bodies.</returns>
    Task<List<FailedCommand>> ReplayAsync(CommandSelection selection, bool dryRun = false);

    /// <summary>Removes commands for good, and tells their senders by an event.</summary>
    /// <param name="record">Is given each whole command before it is removed, so that none goes unrecorded.</param>
    Task DiscardAsync(CommandSelection selection, Cause cause, DateTimeOffset now, Action<FailedCommand> record);

    /// <summary>Counts the commands of all ledgers, without reading them.</summary>
    /// <returns>Null while someone reads the queue, since what they have in hand would be missed.</returns>
    Task<long?> CountAsync();
}
