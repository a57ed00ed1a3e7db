namespace SagaLedger.Core.Transfers;

/// <summary>Decides how an open hold is captured, adjusted and ended.</summary>
public static class HoldRules
{
    public static Decision Capture(CaptureHold request, Hold hold, LedgerDraft ledger)
    {
        var remaining = hold.RemainingAmounts();
        var amounts = request.Amounts ?? remaining;
        var bad = FindStale(request, hold, ledger)
            ?? FindWrongCount(hold, amounts) ?? FindBadCapture(request, hold, amounts);
        if (bad is not null)
            return bad;

        var kept = request.KeepsRest ? hold.MovementsAt(remaining.Minus(amounts)) : [];
        if (!kept.IsEmpty && FindTooManySteps(hold) is { } tooMany)
            return tooMany;

        var terms = TermsOfCapture(request, hold, amounts, ledger);
        var resolution = Resolver.Settle(hold.Postings, terms.Movements, kept, ledger);
        var plan = TransferPlan.For(terms, resolution, FundsCheck.Floors, ledger) with { StillHeld = kept };
        var origin = new TransferOrigin(
            Hold: hold.Id,
            Amounts: amounts,
            CaptureId: request.CaptureId,
            KeepsRest: !kept.IsEmpty,
            Key: request.SoleKey);
        return TransferValidator.Validate(plan) ?? new Decision(TransferRules.Record(terms, origin, ledger), plan);
    }

    public static Decision Adjust(AdjustHold request, Hold hold, LedgerDraft ledger)
    {
        var totals = request.Amounts ?? hold.Totals();
        var bad = FindStale(request, hold, ledger)
            ?? FindWrongCount(hold, totals) ?? FindTotalBelowCaptured(hold, totals);
        if (bad is not null)
            return bad;

        var kept = hold.MovementsAt(totals.Minus(hold.CapturedAmounts()));
        if (!kept.IsEmpty && FindTooManySteps(hold) is { } tooMany)
            return tooMany;

        // Only a rise is judged. Like a void, a fall gives money back, so nothing stands in its way.
        var rises = RisesOf(request, hold);
        var terms = rises.IsEmpty
            ? new TransferTerms([], Metadata.Empty)
            : hold.Placement.Terms with { Movements = rises, Timestamp = null, AccountMetadata = null };

        var resolution = Resolver.Settle(hold.Postings, [], kept, ledger);
        var limits = rises.IsEmpty ? null : LimitRules.PlanAdjustment(hold, totals, ledger);
        var plan = TransferPlan.For(terms, resolution, FundsCheck.Floors, ledger)
            with
        { StillHeld = kept, Limits = limits };
        var deadline = request.ExpiresInSeconds is { } seconds ? ledger.Now.AddSeconds(seconds) : hold.ExpiresAt;
        var adjusted = new HoldAdjusted(
            hold.Id, request.AdjustmentId, totals, deadline, IsLast: kept.IsEmpty, limits?.Tally.WindowsToOpen());
        return TransferValidator.Validate(plan) ?? new Decision(adjusted, plan);
    }

    /// <summary>The movements that an adjustment raises, each at what it adds.</summary>
    public static ImmutableArray<Movement> RisesOf(AdjustHold request, Hold hold) =>
        request.Amounts is { } totals ? hold.MovementsAt(totals.Minus(hold.Totals())) : [];

    /// <summary>A void gives money back, so no flag or floor stands in its way.</summary>
    public static Decision Void(VoidHold request, Hold hold, LedgerDraft ledger) =>
        FindStale(request, hold, ledger) ?? (Decision)new HoldReleased(hold.Id, TransferState.Voided, request.Key);

    public static Decision Expire(Hold hold, LedgerDraft ledger) => hold.IsOverdue(ledger.Now)
        ? new HoldReleased(hold.Id, TransferState.Expired)
        : new Rejection(ErrorCodes.Validation, $"Hold {UserText.Quote(hold.Id)} has not reached its deadline.");

    /// <summary>
    /// Whether the request asks again for the very end that the hold has had. If both have a key, they are two steps.
    /// </summary>
    /// <param name="ending">The log entry that ended the hold.</param>
    public static bool IsRepeat(SettleHold request, Hold hold, LogEntry ending) =>
        (request.Key is null || ending.Key is null) && (request, ending.Event) switch
        {
            (CaptureHold { CaptureId: null } capture, NewTransaction { Transaction.Metadata: var committed }) =>
                hold.Captures.ToList() is [{ CaptureId: null, Amounts: var captured }]
                && captured.SequenceEqual(capture.Amounts ?? hold.Totals())
                && (capture.Metadata is null || !capture.Metadata.Except(committed).Any()),
            (VoidHold, HoldReleased { State: TransferState.Voided }) => true,
            (ExpireHold, HoldReleased { State: TransferState.Expired }) => true,
            _ => false,
        };

    public static Rejection NotHeld(string id, TransferState? state) => state is null
        ? new(ErrorCodes.NotFound, $"There is no transfer with the id {UserText.Quote(id)}.")
        : new(ErrorCodes.HoldSettled, $"Transfer {UserText.Quote(id)} is {state}, so it holds nothing.");

    // The deadline decides, not the sweep that notices it.
    private static Rejection? FindStale(SettleHold request, Hold hold, LedgerDraft ledger) => hold.IsOverdue(ledger.Now)
        ? NotHeld(hold.Id, TransferState.Expired)
        : request.IfUnchanged?.FindChange(hold.Id, ledger.Facts);

    // A reference is unique, so the first capture takes it, with all else that happens once.
    private static TransferTerms TermsOfCapture(
        CaptureHold request, Hold hold, ImmutableArray<Amount> amounts, LedgerDraft ledger)
    {
        var (placed, isFirst) = (hold.Placement.Terms, !hold.Captures.Any());
        return placed with
        {
            Movements = hold.MovementsAt(amounts),
            Metadata = placed.Metadata.With(request.Metadata ?? Metadata.Empty),
            Reference = isFirst ? placed.Reference : null,
            AccountMetadata = isFirst ? placed.AccountMetadata : null,
            Timestamp = placed.Timestamp < ledger.Head.ClosedBefore ? null : placed.Timestamp,
        };
    }

    private static Rejection? FindWrongCount(Hold hold, ImmutableArray<Amount> amounts) =>
        hold.Placement.Terms.Movements.Length is var count && amounts.Length != count
            ? new(ErrorCodes.Validation, $"amounts: needs one per movement, and the hold has {count}")
            : null;

    private static Rejection? FindBadCapture(CaptureHold request, Hold hold, ImmutableArray<Amount> amounts)
    {
        // Without an id, nobody could tell a retry from one more capture.
        if ((request.CaptureId ?? request.Key) is null && hold.Captures.Any())
            return new(ErrorCodes.Validation, "captureId: is required, since the hold has been captured in part");

        var remaining = hold.RemainingAmounts();
        return amounts.FirstAbove(remaining) is { } i
            ? new(ErrorCodes.CaptureExceedsHold, $"amounts[{i}] is {amounts[i]}, but {remaining[i]} is held.")
            : MetadataRules.FindTooManyKeys(
                hold.Placement.Terms.Metadata.With(request.Metadata ?? Metadata.Empty).Count);
    }

    private static Rejection? FindTotalBelowCaptured(Hold hold, ImmutableArray<Amount> totals)
    {
        var captured = hold.CapturedAmounts();
        return captured.FirstAbove(totals) is { } i
            ? new(ErrorCodes.Validation, $"amounts[{i}]: is {totals[i]}, but {captured[i]} is captured already")
            : null;
    }

    private static Rejection? FindTooManySteps(Hold hold)
    {
        var most = Math.Min(Limits.HoldSteps, Limits.HoldStepAmounts / hold.Placement.Terms.Movements.Length);
        return hold.Steps.Length < most ? null : new(
            ErrorCodes.Validation,
            $"The hold is at its limit of {most.Grouped()} captures and adjustments. "
            + "A final capture or a void can end it.");
    }
}
