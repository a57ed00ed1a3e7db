namespace SagaLedger.Core.Transfers;

/// <summary>Decides how an open hold ends.</summary>
public static class HoldRules
{
    public static Decision Capture(CaptureHold request, Hold hold, LedgerDraft ledger)
    {
        var amounts = request.Amounts ?? hold.FullAmounts();
        if ((FindOverdue(hold, ledger) ?? FindBadAmounts(hold, amounts)) is { } refused)
            return refused;

        var captured = hold.Terms with { Movements = hold.Captured(amounts) };
        var resolution = Resolver.Settle(hold.Postings, captured.Movements, ledger);
        var plan = TransferPlan.For(captured, resolution, FundsCheck.Floors, ledger);
        if (TransferValidator.Validate(plan) is { } rejection)
            return rejection;

        var origin = new TransferOrigin(Hold: hold.Id, Amounts: amounts);
        return new Decision(TransferRules.Record(captured, origin, ledger), plan);
    }

    /// <summary>A void gives money back, so no flag or floor stands in its way.</summary>
    public static Decision Void(Hold hold, LedgerDraft ledger) =>
        FindOverdue(hold, ledger) ?? (Decision)new HoldReleased(hold.Id, TransferState.Voided);

    public static Decision Expire(Hold hold, LedgerDraft ledger) => hold.IsOverdue(ledger.Now)
        ? new HoldReleased(hold.Id, TransferState.Expired)
        : new Rejection(ErrorCodes.Validation, $"Hold {UserText.Quote(hold.Id)} has not reached its deadline.");

    /// <summary>Whether the request asks again for the very end that the hold has had.</summary>
    public static bool IsRepeat(SettleHold request, Hold hold) => (request, hold.Settlement) switch
    {
        (CaptureHold capture, { Amounts: { } captured }) =>
            captured.SequenceEqual(capture.Amounts ?? hold.FullAmounts()),
        (VoidHold, { State: TransferState.Voided }) or (ExpireHold, { State: TransferState.Expired }) => true,
        _ => false,
    };

    public static Rejection NotHeld(string id, TransferState? state) => state is null
        ? new(ErrorCodes.NotFound, $"There is no transfer with the id {UserText.Quote(id)}.")
        : new(ErrorCodes.HoldSettled, $"Transfer {UserText.Quote(id)} is {state}, so it holds nothing.");

    // The deadline decides, not the sweep that notices it.
    private static Rejection? FindOverdue(Hold hold, LedgerDraft ledger) =>
        hold.IsOverdue(ledger.Now) ? NotHeld(hold.Id, TransferState.Expired) : null;

    private static Rejection? FindBadAmounts(Hold hold, ImmutableArray<Amount> amounts)
    {
        var movements = hold.Terms.Movements;
        if (amounts.Length != movements.Length)
            return new(ErrorCodes.Validation, $"amounts: needs one per movement, and the hold has {movements.Length}");

        for (var i = 0; i < amounts.Length; i++)
        {
            if (amounts[i] > movements[i].Amount)
                return new(
                    ErrorCodes.CaptureExceedsHold, $"amounts[{i}] is {amounts[i]}, but {movements[i].Amount} is held.");
        }

        return null;
    }
}
