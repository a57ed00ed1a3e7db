namespace SagaLedger.Core.Transfers;

/// <summary>
/// The figures that a caller saw on a transfer, one for each movement. A write that carries them is refused unless they
/// still hold. A list that is null is not compared.
/// </summary>
public sealed record TransferFigures(
    ImmutableArray<Amount>? Remaining, ImmutableArray<Amount>? Captured, ImmutableArray<Amount>? Refunded)
{
    /// <param name="facts">They must have what <see cref="RefundRules.Want"/> asks for.</param>
    public Rejection? FindChange(string transferId, Facts facts)
    {
        if (RefundRules.Find(transferId, facts) is not { } transfer)
            return null;

        var zeros = Amounts.Zeros(transfer.Terms.Movements.Length);
        return Compare("remainingAmounts", Remaining, transfer.RemainingAmounts ?? zeros)
            ?? Compare("capturedAmounts", Captured, transfer.CapturedAmounts ?? zeros)
            ?? Compare("refundedAmounts", Refunded, RefundRules.ReturnedOf(transfer, facts));

        Rejection? Compare(string name, ImmutableArray<Amount>? seen, ImmutableArray<Amount> now)
        {
            if (seen is not { } amounts)
                return null;
            if (amounts.Length != now.Length)
                return new(ErrorCodes.Validation, $"ifUnchanged.{name}: needs one per movement, which is {now.Length}");

            return (amounts.FirstAbove(now) ?? now.FirstAbove(amounts)) is { } i
                ? new(
                    ErrorCodes.TransferChanged,
                    $"Transfer {UserText.Quote(transferId)} has changed: {name}[{i}] is {now[i]}, not {amounts[i]}.")
                : null;
        }
    }
}
