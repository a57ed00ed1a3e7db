using SagaLedger.Hosting.Operations;

namespace SagaLedger.WebConsole.Actions;

/// <summary>
/// Says why an action is not possible on a transfer, or null if it is worth asking. The ledger still decides.
/// </summary>
internal static class PaymentChoices
{
    public static string? WhyNoStep(this TransferView view) => view switch
    {
        { Transfer.State: TransferState.Held } => null,
        { Hold: not null, Ending: { } ending } => view.Transfer.State switch
        {
            TransferState.Voided => $"The hold was voided {Display.Provenance(ending)}.",
            TransferState.Expired => $"The hold expired {Display.Provenance(ending)}.",
            _ => $"The hold was captured, and ended {Display.Provenance(ending)}.",
        },
        _ => "It is not an open hold, so there is nothing to capture, adjust or void.",
    };

    public static string? WhyNoRefund(this TransferView view) =>
        !view.Transfer.Payments().Any() ? "No money has moved, so there is nothing to refund or revert."
        : view.Transfer.Id is null ? "It was sent without an id, which a refund needs."
        : view.Refundable.AreZero() ? "Earlier refunds or reverts leave nothing that can be refunded."
        : null;

    public static string? WhyNoRevert(this TransferView view, long transactionId) =>
        view.Reverts.GetValueOrDefault(transactionId) is { } revert
            ? $"Transaction #{transactionId} was reverted {Display.Provenance(revert)}."
            : view.AmountsOf(transactionId).FirstAbove(view.Refundable) is not null
            ? $"Transaction #{transactionId} cannot be reverted, since some of it has been refunded."
            : null;

    public static ImmutableArray<Amount> AmountsOf(this TransferView view, long transactionId) =>
        view.Transfer.Payments().First(payment => payment.TransactionId == transactionId).Amounts;
}
