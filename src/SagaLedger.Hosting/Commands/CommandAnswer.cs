using System.Net;
using System.Text.Json;

namespace SagaLedger.Hosting.Commands;

/// <summary>What one command of a batch came to, as its own route would answer.</summary>
/// <param name="Data">The transfer, the account, or whatever else it was about.</param>
internal sealed record CommandAnswer(
    int Status, object? Data = null, string? ErrorCode = null, string? ErrorMessage = null)
{
    // A short command can repeat a very large transfer, so the answer has a bound of its own.
    private const long MostDataBytes = 32 << 20;

    public static List<CommandAnswer> Of(IReadOnlyList<Receipt> receipts, BatchMode mode)
    {
        var culprit = mode == BatchMode.Independent
            ? -1
            : receipts.ToList().FindIndex(
                receipt => receipt is { Rejection: not null, IsSkipped: false, IsUnknown: false });
        var shownBytes = 0L;
        return [.. receipts.Select(Answer)];

        CommandAnswer Answer(Receipt receipt, int index)
        {
            // What an earlier request did stands, whatever becomes of this batch.
            var isUndone = mode == BatchMode.Atomic && culprit >= 0 && !receipt.IsReplay;
            if (culprit >= 0 && index != culprit && (isUndone || receipt.IsSkipped))
                return Refused(new(ErrorCodes.BatchAborted, $"Not done, since commands[{culprit}] was refused."));
            if (receipt.IsSkipped || receipt.IsUnknown)
                return Refused(receipt.Rejection!) with { Status = (int)HttpStatusCode.ServiceUnavailable };

            var isShown = !isUndone && shownBytes <= MostDataBytes
                && (shownBytes += receipt.DataBytes) <= MostDataBytes;
            var data = isShown ? receipt.Show() : null;
            return receipt.Rejection is { } rejection
                ? Refused(rejection) with { Data = data }
                : new((int)(receipt.Creates ? HttpStatusCode.Created : HttpStatusCode.OK), data);
        }
    }

    /// <returns>200 only if all succeeded.</returns>
    public static int StatusOf(List<CommandAnswer> answers) => (int)(
        answers.TrueForAll(answer => answer.ErrorCode is null) ? HttpStatusCode.OK
        : answers.Exists(answer => answer.Status == (int)HttpStatusCode.ServiceUnavailable)
        ? HttpStatusCode.ServiceUnavailable
        : HttpStatusCode.UnprocessableEntity);

    public static Rejection? FirstRefusalOf(List<CommandAnswer> answers) => answers.Index()
        .Where(step => step.Item.ErrorCode is not (null or ErrorCodes.BatchAborted))
        .Select(step => new Rejection(step.Item.ErrorCode!, $"commands[{step.Index}]: {step.Item.ErrorMessage}"))
        .FirstOrDefault();

    public Client.CommandResult ToContract() => new(
        Status,
        Data is null ? null : JsonSerializer.SerializeToElement(Data, Data.GetType(), ApiJson.Default),
        ErrorCode,
        ErrorMessage);

    private static CommandAnswer Refused(Rejection rejection) =>
        new(Refusals.StatusOf(rejection), Data: null, Refusals.CodeOf(rejection), rejection.Message);
}
