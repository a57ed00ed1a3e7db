using System.Net;

namespace SagaLedger.Client;

/// <summary>A hold that is sent again is answered as it now stands, which may be with nothing held.</summary>
internal static class Lapsed
{
    public static Result<Transfer> Refuse(Result<Transfer> result, DateTimeOffset now) =>
        result is { Succeeded: true, IsReplay: true } && RefusalOf(result.Value, now) is { } refusal
            ? new(result.Value, refusal, isReplay: true)
            : result;

    public static Result<IReadOnlyList<CommandResult>> Refuse(
        Result<IReadOnlyList<CommandResult>> result, BatchRequest batch, DateTimeOffset now)
    {
        if (result.Value is not { } results || batch.Commands is not { } commands)
            return result;

        // A batch that voids its own hold has had what it asked for.
        var voided = commands.OfType<VoidHold>().Select(command => command.Id).ToHashSet();
        List<CommandResult> judged = [.. results.Zip(commands, Judge)];
        var refusal = result.Refusal ?? judged.Find(each => each.ErrorCode is not null)?.Refusal;
        return new(judged, refusal, result.IsReplay);

        CommandResult Judge(CommandResult answer, ILedgerCommand command) =>
            command is SubmitTransfer { Hold: not null }
            && answer is { ErrorCode: null, Transfer: { Id: { } id } hold }
            && !voided.Contains(id) && RefusalOf(hold, now) is var (code, message)
                ? answer with { Status = (int)HttpStatusCode.Conflict, ErrorCode = code, ErrorMessage = message }
                : answer;
    }

    // The deadline decides, not the sweep that notices it.
    private static Refusal? RefusalOf(Transfer hold, DateTimeOffset now) =>
        (hold.State == TransferState.Held && hold.ExpiresAt <= now ? TransferState.Expired : hold.State)
            is (TransferState.Voided or TransferState.Expired) and var state
            ? new("HOLD_SETTLED", $"The hold is {state}, so it holds nothing. Use a new id.")
            : null;
}
