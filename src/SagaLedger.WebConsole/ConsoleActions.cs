using Microsoft.AspNetCore.WebUtilities;
using SagaLedger.Hosting.Formance;
using SagaLedger.Hosting.Operations;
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
                await RunAsync(LedgerCommand.Change(target, Enum.Parse<AccountAction>(action, ignoreCase: true))),
            "capture" => await RunAsync(await ReadCaptureAsync(visit, target)),
            "void" => await RunAsync(LedgerCommand.Void(target)),
            "revert" => await RunAsync(LedgerCommand.Revert(Words.ParseNumber(target, "target")) with
            {
                SchemaVersion = await NewestSchemaAsync(ledger),
            }),
            "abort" => (await ledger.Sagas.AbortAsync(target, context)).Rejection,
            _ => await OperateAsync(visit, action, target),
        };

        return refusal is null
            ? Results.Redirect(QueryHelpers.AddQueryString(BackFrom(visit), "done", action!))
            : await visit.RenderAsync<Problem>(
                StatusCodes.Status422UnprocessableEntity,
                ("Title", $"Refused: {refusal.Code}"),
                ("Message", refusal.Message),
                ("Back", BackFrom(visit)));

        async Task<Rejection?> RunAsync(LedgerCommand command) =>
            (await ledger.Commands.RunAsync(command, context)).Rejection;
    }

    // Strict mode asks a revert for a version, though no chart applies to one.
    private static async Task<string?> NewestSchemaAsync(OpenLedger ledger) =>
        (await ledger.Schemas.ListAsync(new(Filter.None, Pit: null, new("created_at", Descending: true), new(1))))
            .Items.SingleOrDefault()?.Version;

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
                "Recover the interrupted sagas?",
                "Recover",
                Summaries(await visit.Ledger.Sagas.RecoverAsync(new() { IsDryRun = true }))),
            "abort" => await visit.Ledger.Sagas.AbortAsync(target, new() { IsDryRun = true }) switch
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
            results.Select(SagaWording.Tell).DefaultIfEmpty("No saga is interrupted.");
    }

    private static async Task<ImmutableArray<Movement>> HeldAsync(Visit visit, string id) =>
        await FindHoldAsync(visit, id) is var hold && hold.Settlement is null
            ? hold.Terms.Movements.With(hold.RemainingAmounts())
            : hold.Terms.Movements;

    private static async Task<Hold> FindHoldAsync(Visit visit, string id) =>
        await visit.Ledger.Transfers.FindHoldAsync(id)
        ?? throw new MissingPageException($"There is no hold {UserText.Quote(id)}.");

    private static async Task<ImmutableArray<Movement>> ReversalAsync(Visit visit, string id) =>
        await visit.Ledger.Transactions.FindAsync(Words.ParseNumber(id, "target")) is { } original
            ? [.. original.Postings.Reverse().Select(Reversed)]
            : throw new MissingPageException($"There is no transaction {id}.");

    private static Movement Reversed(PostingBody leg) =>
        new(new(leg.Destination), new(leg.Source), new(leg.Asset), leg.Amount!.Value);

    // A hold with more movements than the form shows is captured whole.
    private static async Task<LedgerCommand> ReadCaptureAsync(Visit visit, string id)
    {
        var hold = await FindHoldAsync(visit, id);
        var amounts = hold.Terms.Movements.Select(
            (held, i) => Display.ParseNumber(visit[$"amount{i}"] ?? "", held.Asset, $"Amount {i + 1}").Units);

        return LedgerCommand.Capture(id, new(visit["partial"] is null ? null : [.. amounts]));
    }

    private static async Task<Rejection?> OperateAsync(Visit visit, string? action, string target)
    {
        if (action == "recover")
            await visit.Ledger.Sagas.RecoverAsync(new());
        else if (action == "verify")
            visit.Get<VerificationJobs>().Start(visit.Ledger);
        else if (action == "replay" && visit.Http.RequestServices.GetService<IErrorQueue>() is { } errors)
            return await errors.ReplayAsync(new(IsTarget)) is [] ? NoLongerQueued : null;
        else
            throw new MissingPageException("There is no such action.");

        return null;

        bool IsTarget(FailedCommand failed) => failed.Number == target && visit.Caller.MayUse(failed.Ledger);
    }
}
