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
        if (amounts.All(amount => amount.IsZero))
            Visit.Mistakes.TryAdd("amount0", "At least one amount must be more than zero.");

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
