namespace SagaLedger.Hosting.Operations;

/// <param name="Number">Names the command for a replay. It is the start of a hash of the message.</param>
/// <param name="Body">The start of the message, as text.</param>
internal sealed record FailedCommand(
    string Number, string Queue, string? Ledger, string? Id, DateTimeOffset? FailedAt, string Reason, string Body);

/// <summary>Where a broker's edge keeps the commands that it could not run.</summary>
internal interface IErrorQueue
{
    Task<List<FailedCommand>> ListAsync(int limit);

    Task<List<FailedCommand>> ReplayAsync(Func<FailedCommand, bool> selects, bool dryRun = false);
}
