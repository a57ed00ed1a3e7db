using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.Transfers;

/// <summary>Resolves and validates new transfers, holds and reverts.</summary>
public static class TransferRules
{
    public const string RevertsKey = "com.formance.spec/state/reverts";

    /// <summary>
    /// It comes before every other check. A payment that was made must not be told that it lacks the money.
    /// </summary>
    public static Rejection? FindConflict(TransferTerms terms, LedgerDraft ledger) =>
        terms.Reference is { } reference && ledger.Facts.References[reference]
            ? new(ErrorCodes.Conflict, $"The reference {UserText.Quote(reference)} is in use.")
            : null;

    /// <param name="terms">The request's terms, with its script's result filled in.</param>
    /// <param name="chart">Gives a new account its default metadata, which may bring it under a limit.</param>
    public static Decision Submit(SubmitTransfer request, TransferTerms terms, LedgerDraft ledger, Chart? chart = null)
    {
        var limits = LimitRules.PlanTransfer(terms, isHold: request.Hold is not null, chart, ledger);
        if (request.Hold is not { } options)
        {
            var isPlain = terms.Book is null && terms.Snapshots is null && terms.Conditions is null;
            var origin = isPlain ? null : new TransferOrigin(terms.Book, terms.Snapshots, Conditions: terms.Conditions);
            return Commit(terms, FundsCheck.Floors, origin, limits, ledger);
        }

        var plan = TransferPlan.For(terms, Resolver.Hold(terms.Movements, ledger), FundsCheck.Floors, ledger);
        DateTime? expiresAt = options.ExpiresInSeconds is { } seconds ? ledger.Now.AddSeconds(seconds) : null;
        return Judge(
            plan with { StillHeld = terms.Movements, Limits = limits },
            new HoldPlaced(terms, options, expiresAt, limits?.Tally.WindowsToOpen()));
    }

    /// <param name="amounts">What it moves back of each of the original's movements.</param>
    public static Decision Refund(TransferTerms terms, ImmutableArray<Amount> amounts, LedgerDraft ledger)
    {
        // A statement must not show money going back before it was paid.
        var paidAt = RefundRules.LastPaymentDate(terms.RefundOf!, ledger.Facts);
        var dated = paidAt > ledger.NextDate ? terms with { Timestamp = paidAt } : terms;
        return Commit(dated, FundsCheck.Floors, new(Amounts: amounts, RefundOf: terms.RefundOf), limits: null, ledger);
    }

    public static Decision Create(
        CreateTransaction request, TransferTerms terms, LedgerDraft ledger, Chart? chart = null)
    {
        var check = request.Force || request.Script is not null ? FundsCheck.Waived : FundsCheck.InOrder;
        return Commit(terms, check, origin: null, LimitRules.PlanTransfer(terms, isHold: false, chart, ledger), ledger);
    }

    public static Decision Revert(RevertTransaction request, LedgerDraft ledger)
    {
        if (ledger.Facts.Transactions[request.TransactionId] is not { } original)
            return Transaction.NotFound(request.TransactionId);

        if (original.RevertedAt is not null)
            return new Rejection(ErrorCodes.AlreadyReverted, $"Transaction {original.Id} is reverted already.");
        if (RefundRules.FindChange(request, ledger.Facts) is { } changed)
            return changed;
        if (RefundRules.FindRefunded(original.Id, ledger.Facts) is { } refunded)
            return refunded;

        var terms = new TransferTerms(
            [.. original.Movements.Reverse().Select(movement => movement.Reversed())],
            request.Metadata.With(Metadata.Of(RevertsKey, $"{original.Id}")),
            Timestamp: request.AtEffectiveDate ? original.Timestamp : null);

        var check = request.Force ? FundsCheck.Waived : FundsCheck.Net;
        var plan = TransferPlan.For(terms, Resolver.Transfer(terms.Movements, ledger), check, ledger);
        var reverted = original with { RevertedAt = ledger.NextDate, UpdatedAt = ledger.NextDate };
        return Judge(plan, new TransactionReverted(original.Id, reverted, NextTransaction(terms, ledger)));
    }

    internal static NewTransaction Record(TransferTerms terms, TransferOrigin? origin, LedgerDraft ledger) => new(
        NextTransaction(terms, ledger),
        terms.AccountMetadata ?? ImmutableSortedDictionary<Address, Metadata>.Empty,
        origin);

    private static Decision Commit(
        TransferTerms terms, FundsCheck check, TransferOrigin? origin, LimitPlan? limits, LedgerDraft ledger)
    {
        var plan = TransferPlan.For(terms, Resolver.Transfer(terms.Movements, ledger), check, ledger);
        if (limits?.Tally.WindowsToOpen() is { } windows)
            origin = (origin ?? new()) with { Windows = windows };
        return Judge(limits is null ? plan : plan with { Limits = limits }, Record(terms, origin, ledger));
    }

    private static Decision Judge(TransferPlan plan, LogEvent accepted) =>
        TransferValidator.Validate(plan) ?? new Decision(accepted, plan);

    private static Transaction NextTransaction(TransferTerms terms, LedgerDraft ledger) => new(
        ledger.Head.NextTransactionId,
        terms.Movements,
        terms.Metadata,
        terms.Timestamp ?? ledger.NextDate,
        terms.Reference,
        InsertedAt: ledger.NextDate,
        UpdatedAt: ledger.NextDate,
        Template: terms.Template);
}
