using Microsoft.AspNetCore.WebUtilities;
using SagaLedger.Hosting.Operations;
using SagaLedger.Hosting.Transfers;
using SagaLedger.WebConsole.Pages;

namespace SagaLedger.WebConsole;

/// <summary>What the page before an action says.</summary>
/// <param name="Back">The page that the action returns to.</param>
/// <param name="Movements">The money that would move or be released.</param>
public sealed record Question(
    string Title, string Button, string Back, IEnumerable<string> Consequences, ImmutableArray<Movement> Movements);

/// <summary>
/// Each action is asked about on a GET and taken on a POST. Submitting twice is safe: the form carries an idempotency
/// key, and the actions that take none give the same end when they are repeated.
/// </summary>
internal static class ConsoleActions
{
    private static readonly Rejection NoLongerQueued =
        new(ErrorCodes.NotFound, "That command is not in the error queue. It may have been sent again already.");

    public static IReadOnlyDictionary<string, string> Notices { get; } = new Dictionary<string, string>
    {
        ["freeze"] = "The account was frozen.",
        ["unfreeze"] = "The account was unfrozen.",
        ["close"] = "The account was closed.",
        ["capture"] = "The hold was captured.",
        ["void"] = "The hold was voided.",
        ["revert"] = "The transaction was reverted.",
        ["abort"] = "The saga was aborted.",
        ["recover"] = "The interrupted sagas were recovered.",
        ["replay"] = "The command was sent again.",
    };

    public static async Task<IResult> AskAsync(Visit visit) => visit.MayWrite
        ? await visit.RenderAsync<Confirm>(parameters: (nameof(Confirm.Question), await QuestionAsync(visit)))
        : throw new InvalidInputException("Your key may only read.");

    public static async Task<IResult> TakeAsync(Visit visit)
    {
        if (visit.Http.Request.Query.Keys.Concat(visit.Http.Request.Form.Keys).Any(DryRunWords.IsName))
            throw new InvalidInputException("The console has no dry run. The page before an action says what it does.");

        var (action, target, ledger) = (visit["action"], visit["target"] ?? "", visit.Ledger);
        var key = $"console-{UserText.CheckId(visit["key"] ?? "", "key")[..Math.Min(64, visit["key"]!.Length)]}";
        var context = new WriteContext { Key = key, Actor = visit.Caller.Actor, Reason = visit["reason"] };
        var refusal = action switch
        {
            "freeze" or "unfreeze" or "close" =>
                await WriteAsync(new ChangeAccount(new(target), Enum.Parse<AccountAction>(action, ignoreCase: true))),
            "capture" => await WriteAsync(await ReadCaptureAsync(visit, target, key)),
            "void" => await WriteAsync(new VoidHold(target)),
            "revert" => await WriteAsync(
                new RevertTransaction(Words.ParseNumber(target, "target"), Metadata.Empty),
                await NewestSchemaAsync(ledger)),
            "abort" => await AbortAsync(visit, target, context),
            _ => await OperateAsync(visit, action, target),
        };

        return refusal is null
            ? Results.Redirect(QueryHelpers.AddQueryString(BackFrom(visit), "done", action!))
            : await visit.RenderAsync<Problem>(
                StatusCodes.Status422UnprocessableEntity,
                ("Title", $"Refused: {refusal.Code}"),
                ("Message", refusal.Message),
                ("Back", BackFrom(visit)));

        async Task<Rejection?> WriteAsync(WriteRequest request, string? schemaVersion = null) =>
            (await ledger.WriteAsync(request, context.Also(schemaVersion))).Rejection;
    }

    // Strict mode asks a revert for a version, though no chart applies to one.
    private static async Task<string?> NewestSchemaAsync(OpenLedger ledger) =>
        (await ledger.Stored.Schemas.ListAsync(Filter.None, pit: null, new("created_at", Descending: true), new(1)))
            .Items.SingleOrDefault()?.Version;

    private static SagaOperations Sagas(Visit visit) => new(visit.Ledger, visit.Get<TimeProvider>());

    private static string BackFrom(Visit visit) => visit["action"] switch
    {
        "freeze" or "unfreeze" or "close" => visit.Links.Account(new(visit["target"] ?? "")),
        "capture" or "void" => visit.Links.Transfer(visit["target"] ?? ""),
        "revert" => visit.Links.Transaction(Words.ParseNumber(visit["target"] ?? "", "target")),
        _ => visit.Links.Recovery,
    };

    private static async Task<Question> QuestionAsync(Visit visit)
    {
        var target = visit["target"] ?? "";
        return visit["action"] switch
        {
            "freeze" => Ask(
                $"Freeze {target}?",
                "Freeze",
                ["It will neither send nor receive until it is unfrozen. Its holds can still be voided."]),
            "unfreeze" => Ask($"Unfreeze {target}?", "Unfreeze", ["It will send and receive again."]),
            "close" => Ask(
                $"Close {target}?",
                "Close for good",
                ["Closing is final. It needs an account with no money, no debt and no holds."]),
            "capture" => Ask(
                $"Capture {target}?",
                "Capture",
                ["This money will move. Lower an amount to release the rest."],
                await HeldAsync(visit, target)),
            "void" => Ask(
                $"Void {target}?",
                "Void",
                ["This money will not move, and becomes available again."],
                await HeldAsync(visit, target)),
            "revert" => Ask(
                $"Revert transaction #{target}?",
                "Revert",
                ["A new transaction will move this money back."],
                await ReversalAsync(visit, target)),
            "replay" => Ask(
                "Send this command again?",
                "Send again",
                ["It goes to the back of its queue. If it fails again, it returns here."]),
            "recover" => Ask(
                "Recover the interrupted sagas?", "Recover", Summaries(await Sagas(visit).RecoverAsync(dryRun: true))),
            "abort" => await Sagas(visit).AbortAsync(target, new() { IsDryRun = true }) switch
            {
                (_, { } refusal, _) => throw new InvalidInputException(refusal.Message),
                var (results, _, _) => Ask($"Abort {target}?", "Abort", Summaries(results!)),
            },
            _ => throw new MissingPageException("There is no such action."),
        };

        Question Ask(
            string title,
            string button,
            IEnumerable<string> consequences,
            ImmutableArray<Movement>? movements = null) =>
            new(title, button, BackFrom(visit), consequences, movements ?? []);

        static IEnumerable<string> Summaries(IEnumerable<Client.SagaResult> results) =>
            results.Select(saga => $"{saga.Id} {saga.Summary}.").DefaultIfEmpty("No saga is interrupted.");
    }

    private static async Task<ImmutableArray<Movement>> HeldAsync(Visit visit, string id) =>
        await FindHoldAsync(visit, id) is var hold && hold.Settlement is null
            ? hold.Terms.Movements.With(hold.RemainingAmounts())
            : hold.Terms.Movements;

    private static async Task<Hold> FindHoldAsync(Visit visit, string id) =>
        (await visit.Ledger.Stored.Transfers.FindHoldsAsync([id])).GetValueOrDefault(id)
        ?? throw new MissingPageException($"There is no hold {UserText.Quote(id)}.");

    private static async Task<ImmutableArray<Movement>> ReversalAsync(Visit visit, string id) =>
        await visit.Ledger.Stored.Transactions.FindAsync(Words.ParseNumber(id, "target")) is { } original
            ? [.. original.Movements.Reverse().Select(movement => movement.Reversed())]
            : throw new MissingPageException($"There is no transaction {id}.");

    // A hold with more movements than the form shows is captured whole.
    private static async Task<CaptureHold> ReadCaptureAsync(Visit visit, string id, string key)
    {
        var hold = await FindHoldAsync(visit, id);
        var amounts = hold.Terms.Movements.Select(
            (held, i) => Display.ParseNumber(visit[$"amount{i}"] ?? "", held.Asset, $"Amount {i + 1}").Units);

        return HoldMapping.ToCapture(id, new(visit["partial"] is null ? null : [.. amounts])
        {
            CaptureId = hold.Captures.Any(capture => capture.CaptureId is not null) ? key : null,
        });
    }

    private static async Task<Rejection?> AbortAsync(Visit visit, string id, WriteContext context)
    {
        var refusal = (await Sagas(visit).AbortAsync(id, context)).Rejection;
        var wasAbortedBefore = await visit.Ledger.Stored.Transfers.FindAsync(id)
            is { State: TransferState.Voided } or { Rejection.Code: ErrorCodes.Aborted };

        return wasAbortedBefore ? null : refusal;
    }

    private static async Task<Rejection?> OperateAsync(Visit visit, string? action, string target)
    {
        if (action == "recover")
            await Sagas(visit).RecoverAsync(dryRun: false);
        else if (action == "verify")
            visit.Get<VerificationJobs>().Start(visit.Ledger);
        else if (action == "replay" && visit.Http.RequestServices.GetService<IErrorQueue>() is { } errors)
            return await errors.ReplayAsync(IsTarget) is [] ? NoLongerQueued : null;
        else
            throw new MissingPageException("There is no such action.");

        return null;

        bool IsTarget(FailedCommand failed) => failed.Number == target && visit.Caller.MayUse(failed.Ledger);
    }
}
