using SagaLedger.Hosting.Operations;
using SagaLedger.WebConsole.Pages;

namespace SagaLedger.WebConsole.Actions;

/// <summary>
/// Each action is asked about on a GET and taken on a POST. If it is done, the next page reports it once. If not, the
/// question comes again with today's figures, or a sentence says why there is nothing left to ask.
/// </summary>
internal static partial class ActionFlow
{
    public static Task<IResult> AskAsync(Visit visit) => visit.MayWrite
        ? AskAsync(visit, ActionOf(visit), refusal: null)
        : ErrorPage.RenderAsync(visit, StatusCodes.Status403Forbidden, "Your key may only read.");

    public static async Task<IResult> TakeAsync(Visit visit)
    {
        if (visit.Http.Request.Query.Keys.Concat(visit.Http.Request.Form.Keys).Any(DryRunWords.IsName))
            throw new InvalidInputException("The console has no dry run. The page before an action says what it does.");
        if (visit["action"] == "verify")
        {
            visit.Get<VerificationJobs>().Start(visit.Ledger);
            return Results.Redirect($"{visit.Links.Recovery}#verify");
        }

        var action = ActionOf(visit);
        var key = UserText.CheckId(visit["key"] ?? "", "key");
        var reason = visit.Read("reason", text => Dispatch.SignatureOf(new() { Reason = text })?.Reason);
        if (reason is null)
        {
            visit.Mistakes.TryAdd("reason", "Say why, for those who read the log later.");
            return await AskAsync(visit, action, refusal: null);
        }

        var context = new WriteContext
        {
            Key = $"console-{key[..Math.Min(64, key.Length)]}",
            Actor = visit.Caller.Actor,
            Reason = reason,
        };
        var (notice, refusal, _) = action.HasKey
            ? await TryAsync(action, context)
            : await visit.Get<RecentActions>().OnceAsync(
                string.Join('\0', visit.Ledger.Name, context.Actor, visit["action"], visit["target"], key),
                () => TryAndLogAsync(visit, action, context));
        return notice is null ? await AskAsync(visit, action, refusal) : await notice.ShowOnAsync(visit, action.Back);
    }

    private static ConsoleAction ActionOf(Visit visit) => visit["action"] switch
    {
        "freeze" => new AccountChange(visit, AccountAction.Freeze),
        "unfreeze" => new AccountChange(visit, AccountAction.Unfreeze),
        "close" => new AccountChange(visit, AccountAction.Close),
        "capture" => new Capture(visit),
        "adjust" => new Adjustment(visit),
        "void" => new Voiding(visit),
        "refund" => new Refund(visit),
        "revert" => new Revert(visit),
        "recover" => new Recover(visit),
        "abort" => new Abort(visit),
        "replay" => new Replay(visit),
        "discard" => new Discard(visit),
        "retry" => new RetryDelivery(visit),
        "skip" => new SkipDelivery(visit),
        _ => throw new MissingPageException("There is no such action."),
    };

    private static async Task<IResult> AskAsync(Visit visit, ConsoleAction action, Rejection? refusal)
    {
        const int refused = StatusCodes.Status422UnprocessableEntity;
        try
        {
            return await visit.RenderAsync<Confirm>(
                refusal is null || visit.Mistakes.Count > 0 ? StatusCodes.Status200OK : refused,
                (nameof(Confirm.Question), await action.AskAsync()),
                (nameof(Confirm.Back), action.Back),
                (nameof(Confirm.Refusal), visit.Mistakes.Count > 0 ? null : refusal));
        }
        catch (ImpossibleActionException impossible)
        {
            var outcome = HttpMethods.IsPost(visit.Http.Request.Method) ? " Your request changed nothing." : "";
            return await ErrorPage.RenderAsync(visit, refused, impossible.Message + outcome, action.Back);
        }
    }

    private static async Task<Answer<Notice>> TryAsync(ConsoleAction action, WriteContext context)
    {
        try
        {
            return await action.TakeAsync(context);
        }
        catch (Exception refused) when (refused is InvalidInputException or ImpossibleActionException)
        {
            return new Rejection(ErrorCodes.Validation, refused.Message);
        }
    }

    // Most of these leave no entry in the ledger's log, so the server's log keeps who did them and why.
    private static async Task<Answer<Notice>> TryAndLogAsync(Visit visit, ConsoleAction action, WriteContext context)
    {
        var (answer, logger) = (await TryAsync(action, context), visit.Get<ILogger<ConsoleAction>>());
        var (name, target) = (visit["action"], visit["target"]);
        if (answer.Value is not null)
            LogAction(logger, name, target, visit.Ledger.Name, context.Actor, context.Reason);

        return answer;
    }

    [LoggerMessage(LogLevel.Information, "Console: {Action} {Target} in {Ledger}, by {Actor}, because: {Reason}")]
    private static partial void LogAction(
        ILogger logger, string? action, string? target, string ledger, string? actor, string? reason);
}
