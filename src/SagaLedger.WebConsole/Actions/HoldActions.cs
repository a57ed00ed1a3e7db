namespace SagaLedger.WebConsole.Actions;

internal sealed class Capture(Visit visit) : PaymentAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        var view = await FindAsync(PaymentChoices.WhyNoStep);
        var question = new Question(
            $"Capture {Target}?", "Capture", "This money will move. What is left is released, unless you keep it held.")
        {
            Fields = [("keep", "Keep the rest held", "checkbox")],
        };
        return About(view, question, view.Hold!.Terms.Movements.With(view.Hold.RemainingAmounts()), isEditable: true);
    }

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var request = new Client.CaptureRequest(await ReadAmountsAsync())
        {
            CaptureId = context.Key,
            Final = Visit["keep"] is null,
            IfUnchanged = Figures,
        };
        return await RunAsync(
            LedgerCommand.Capture(Target, request),
            context,
            receipt => $"The hold was captured. {Moved(receipt)} {StillHeld(receipt)}");
    }
}

internal sealed class Adjustment(Visit visit) : PaymentAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        var view = await FindAsync(PaymentChoices.WhyNoStep);
        var question = new Question(
            $"Adjust {Target}?",
            "Adjust",
            view.Hold?.ExpiresAt is { } deadline ? $"It expires at {Display.Time(deadline)}." : "It has no deadline.",
            "These are the hold's new totals, with what is captured already.")
        {
            Fields = [("hours", "New deadline, in hours from now (optional)", "text")],
        };
        return About(view, question, view.Hold!.Terms.Movements, isEditable: true);
    }

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var hours = Visit.Read<long?>("hours", text => Words.ParseNumber(text, "hours") is > 0 and <= 100_000 and var n
            ? n
            : throw new InvalidInputException("hours", "must be from 1 to 100,000"));
        var request = new Client.AdjustRequest
        {
            AdjustmentId = context.Key,
            Amounts = await ReadAmountsAsync(),
            ExpiresInSeconds = hours * TimeSpan.SecondsPerHour,
            IfUnchanged = Figures,
        };
        return Visit.Mistakes.Count > 0 ? Changed : await RunAsync(
            LedgerCommand.Adjust(Target, request), context, receipt => $"The hold was adjusted. {StillHeld(receipt)}");
    }
}

internal sealed class Voiding(Visit visit) : PaymentAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        var view = await FindAsync(PaymentChoices.WhyNoStep);
        var question = new Question($"Void {Target}?", "Void", "This money will not move, and is available again.");
        return About(view, question, view.Hold!.MovementsAt(view.Hold.RemainingAmounts()), isEditable: false);
    }

    public override Task<Answer<Notice>> TakeAsync(WriteContext context) =>
        RunAsync(LedgerCommand.Void(Target, Figures), context, _ => "The hold was voided.");
}
