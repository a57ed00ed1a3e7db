using SagaLedger.Hosting.Banks;

namespace SagaLedger.WebConsole.Actions;

/// <summary>
/// The forms of the reconciliation page. None moves money, so none asks first. None has a key either: sent twice, a
/// file adds nothing, and a match or a removal is refused.
/// </summary>
internal static class BankForms
{
    public static BankOperations BankOf(Visit visit) =>
        visit.Ledger.Bank(visit.Http.Request.Query["address"], visit.Http.Request.Query["asset"]);

    public static async Task<IResult> TakeAsync(Visit visit)
    {
        var request = visit.Http.Request;
        if (request.Query.Keys.Concat(request.Form.Keys).Any(DryRunWords.IsName))
            throw new InvalidInputException("The console has no dry run.");

        Answer<Notice> answer;
        try
        {
            answer = await RunAsync(visit, BankOf(visit), new() { Actor = visit.Caller.Actor });
        }
        catch (InvalidInputException refused)
        {
            answer = new Rejection(ErrorCodes.Validation, refused.Message);
        }

        var notice = answer.Value ?? new($"{answer.Rejection!.Message.TrimEnd('.')}. Nothing was done.", IsGood: false);
        return await notice.ShowOnAsync(visit, visit.Here());
    }

    private static async Task<Answer<Notice>> RunAsync(Visit visit, BankOperations bank, WriteContext context)
    {
        var tolerance = BankOperations.ParseTolerance(visit["toleranceDays"]);
        switch (visit["do"]?.Split(' '))
        {
            case ["upload"]:
                return await UploadAsync(visit, bank, tolerance, context);
            case ["again"]:
                return (await bank.MatchAgainAsync(new() { ToleranceDays = tolerance }, context))
                    .Select(_ => new Notice("The open lines were matched again."));
            case ["pair", var line, var transaction]:
                return await MatchAsync(bank, new([Id(line)], [Id(transaction)]), context);
            case [("match" or "opening") and var kind]:
                var chosen = new Client.NewBankMatch(Ticked(visit, "line"), Ticked(visit, "transaction"));
                return chosen switch
                {
                    { LineIds: [], TransactionIds: [] } =>
                        throw new InvalidInputException("Tick some open items first."),
                    { LineIds: not [] } when kind == "opening" =>
                        throw new InvalidInputException("Only transactions can be part of the opening balance."),
                    _ => await MatchAsync(bank, chosen with { Opening = kind == "opening" }, context),
                };
            case ["unmatch", var id]:
                return (await bank.UnmatchAsync(Id(id), context))
                    .Select(match => new Notice($"Match {match.Id} was removed, and its items are open again."));
            case ["delete", var id]:
                return (await bank.DeleteStatementAsync(Id(id), context))
                    .Select(statement => new Notice($"Statement {statement.Id} was deleted."));
            default:
                throw new MissingPageException("There is no such action.");
        }
    }

    private static async Task<Answer<Notice>> UploadAsync(
        Visit visit, BankOperations bank, int? tolerance, WriteContext context)
    {
        if (visit.Http.Request.Form.Files is not [var file])
            throw new InvalidInputException("Choose one file.");

        await using var stream = file.OpenReadStream();
        var content = await BankFileInput.ReadAsync(stream, file.Length);
        return (await bank.UploadAsync(content, name => visit[name], tolerance, context)).Select(upload =>
        {
            var addsUp = upload.Statements.All(statement => statement.AddsUp is not false);
            return new Notice(
                $"Lines: {upload.Added.Grouped()} added, {upload.Repeated.Grouped()} repeated, "
                + $"{upload.Matched.Grouped()} matched.{(addsUp ? "" : " A statement of this file does not add up.")}",
                IsGood: addsUp);
        });
    }

    private static async Task<Answer<Notice>> MatchAsync(
        BankOperations bank, Client.NewBankMatch match, WriteContext context)
    {
        var answer = await bank.MatchAsync(match, context);

        // The refusal's own figures are minor units, which the page never shows.
        return answer.Rejection is { Code: ErrorCodes.AmountsDiffer } differ
            ? differ with { Message = "The lines and the transactions do not add up to the same amount." }
            : answer.Select(made => new Notice($"Match {made.Id} was made."));
    }

    private static long Id(string? text) => Words.ParseNumber(text ?? "", "id");

    private static long[] Ticked(Visit visit, string name) => [.. visit.Http.Request.Form[name].Select(Id)];
}
