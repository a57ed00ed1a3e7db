using System.Numerics;
using System.Text.Json;
using SagaLedger.Hosting.Operations;
using SagaLedger.WebConsole.Parts;

namespace SagaLedger.WebConsole.Actions;

/// <summary>An action on a hold or a payment. The ledger checks the figures that were shown when it writes.</summary>
internal abstract class PaymentAction(Visit visit) : ConsoleAction(visit)
{
    public override string Back => Visit.Links.Transfer(Target);

    protected Client.TransferFigures Figures =>
        JsonInput.Parse(System.Text.Encoding.UTF8.GetBytes(Shown), ApiJson.Default.TransferFigures)
        ?? throw new InvalidInputException("shown", "is required");

    protected static string Moved(Receipt receipt) => (receipt.Log?.Event as TransactionEvent)?.Transaction is { } moved
        ? $"{Display.Sum(moved.Movements)} moved, in transaction #{moved.Id}."
        : "";

    protected static string StillHeld(Receipt receipt) =>
        receipt.Show() is Client.Transfer { State: Client.TransferState.Held } hold
            ? $"{Display.Sum(SagaWording.Part(hold, hold.RemainingAmounts).Select(Display.ToMovement))} is still held."
            : "Nothing is held any more.";

    /// <param name="legs">The movements to show, at the amounts that the action would have.</param>
    protected static Question About(TransferView view, Question question, IEnumerable<Movement> legs, bool isEditable)
    {
        var transfer = view.Transfer;
        var figures = new Client.TransferFigures
        {
            RemainingAmounts = Units(transfer.RemainingAmounts),
            CapturedAmounts = Units(transfer.CapturedAmounts),
            RefundedAmounts = Units(transfer.RefundedAmounts),
        };
        string?[] soFar =
        [
            transfer.CapturedAmounts is { } captured ? $"Captured so far: {Sum(captured)}." : null,
            transfer.RefundedAmounts is { } refunded ? $"Refunded or reverted so far: {Sum(refunded)}." : null,
            transfer.State == TransferState.Held ? $"Still held: {Sum(transfer.RemainingAmounts!.Value)}." : null,
        ];
        return question with
        {
            Consequences = [.. soFar.OfType<string>(), .. question.Consequences],
            Shown = JsonSerializer.Serialize(figures, ApiJson.Default.TransferFigures),
            Movements = [.. legs],
            TakesAmounts = isEditable && transfer.Terms.Movements.Length <= Flow.MostShown,
        };

        string Sum(ImmutableArray<Amount> amounts) => Display.Sum(transfer.Terms.Movements.At(amounts));

        BigInteger[] Units(ImmutableArray<Amount>? amounts) => [.. (amounts ?? view.Zeros).Select(a => a.Units)];
    }

    protected async Task<TransferView> FindAsync(Func<TransferView, string?>? whyNot = null)
    {
        var view = await Ledger.Views.FindTransferAsync(Target)
            ?? throw new MissingPageException($"There is no transfer {UserText.Quote(Target)}.");
        return whyNot?.Invoke(view) is { } reason ? throw new ImpossibleActionException(reason) : view;
    }

    /// <returns>Null for a transfer with more movements than the form shows, which is taken whole.</returns>
    protected async Task<BigInteger[]?> ReadAmountsAsync()
    {
        var movements = (await FindAsync()).Transfer.Terms.Movements;
        if (movements.Length > Flow.MostShown)
            return null;

        BigInteger[] amounts = [.. movements.Select(ReadAmount)];
        return Visit.Mistakes.Count == 0 ? amounts : throw new InvalidInputException("amounts", "have a mistake");

        BigInteger ReadAmount(Movement leg, int place)
        {
            var name = $"amount{place}";
            var amount = Visit.Read<Amount?>(name, text => Display.ParseNumber(text, leg.Asset, name));
            if (amount is null)
                Visit.Mistakes.TryAdd(name, "Write an amount, or 0.");

            return amount?.Units ?? 0;
        }
    }
}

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
            $"Adjust {Target}?", "Adjust", "These are the hold's new totals, with what is captured already.")
        {
            Fields = [("hours", "New deadline, in hours from now (optional)", "text")],
        };
        return About(view, question, view.Hold!.Terms.Movements, isEditable: true);
    }

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var hours = Visit.Read<long?>("hours", text => Math.Min(Words.ParseNumber(text, "hours"), int.MaxValue));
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
        RunAsync(LedgerCommand.Void(Target, new() { IfUnchanged = Figures }), context, _ => "The hold was voided.");
}

internal sealed class Refund(Visit visit) : PaymentAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        var view = await FindAsync(PaymentChoices.WhyNoRefund);
        var question = new Question(
            $"Refund {Target}?", "Refund", "This money will move back. Lower an amount to refund a part.");
        var legs = view.Transfer.Terms.Movements.With(view.Refundable).Select(leg => leg.Reversed());
        return About(view, question, legs, isEditable: true);
    }

    // A refund is a transfer of its own, which keeps a reason in its metadata.
    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var request = new Client.RefundRequest
        {
            Id = context.Key,
            Amounts = await ReadAmountsAsync(),
            Metadata = new Dictionary<string, string> { ["reason"] = context.Reason! },
            IfUnchanged = Figures,
        };
        return await RunAsync(
            LedgerCommand.Refund(Target, request),
            context with { Reason = null },
            receipt => $"The payment was refunded. {Moved(receipt)}");
    }
}

/// <summary>A transaction never changes, and the ledger refuses to revert one that has been refunded since.</summary>
internal sealed class Revert(Visit visit) : PaymentAction(visit)
{
    public override string Back => Visit.Links.Transaction(Number);

    private long Number => Words.ParseNumber(Target, "target");

    public override async Task<Question> AskAsync()
    {
        var view = await Ledger.Views.FindTransferAsync(id: null, Number)
            ?? throw new MissingPageException($"There is no transaction {Number}.");
        if (view.WhyNoRevert(Number) is { } reason)
            throw new ImpossibleActionException(reason);

        var owner = view.Transfer.Id is { } id ? $" of {id}" : "";
        return new($"Revert transaction #{Number}{owner}?", "Revert", "A new transaction will move this money back.")
        {
            Movements = [.. view.Transfer.Terms.Movements.At(view.AmountsOf(Number)).Select(leg => leg.Reversed())],
        };
    }

    // Strict mode asks a revert for a schema's version, though no chart applies to one.
    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var newest = await Ledger.Schemas.ListAsync(
            new(Filter.None, Pit: null, new("created_at", Descending: true), new(1)));
        return await RunAsync(
            LedgerCommand.Revert(Number) with { SchemaVersion = newest.Items.SingleOrDefault()?.Version },
            context,
            receipt => $"The transaction was reverted. {Moved(receipt)}");
    }
}
