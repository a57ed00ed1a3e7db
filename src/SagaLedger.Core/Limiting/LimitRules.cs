using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.Limiting;

/// <summary>All that judging one write by its limits reads.</summary>
/// <param name="Holdings">For each position under a ceiling, its ledger balance plus what is incoming.</param>
public sealed record LimitPlan(Tally Tally, IReadOnlyDictionary<PositionKey, (Amount Before, Amount After)> Holdings);

/// <summary>Decides whether a write stays within every limit of its accounts.</summary>
internal static class LimitRules
{
    /// <returns>Null if no limit can concern the write, which is the usual case.</returns>
    public static LimitPlan? PlanTransfer(TransferTerms terms, bool isHold, Chart? chart, LedgerDraft ledger)
    {
        if (!ledger.Facts.MayBeLimited(terms.Movements))
            return null;

        var tally = Tally.OfTransfer(
            terms.Movements, ledger.Facts, ledger.NextDate, chart, isHold ? null : terms.AccountMetadata);

        // A hold leaves its sources' ledger balances as they are.
        return Plan(tally, gained: terms.Movements, lost: isHold ? [] : terms.Movements, Direction.Out, ledger);
    }

    public static LimitPlan? PlanAdjustment(Hold hold, ImmutableArray<Amount> totals, LedgerDraft ledger) =>
        ledger.Facts.MayBeLimited(hold.Placement.Terms.Movements)
            ? Plan(
                Tally.OfAdjustment(hold, totals, ledger.Facts, ledger.NextDate),
                gained: hold.MovementsAt(totals),
                lost: hold.MovementsAt(hold.Totals()),
                Direction.In,
                ledger)
            : null;

    public static Rejection? FindExceeded(TransferPlan plan)
    {
        if (plan.Limits is not var (tally, holdings))
            return null;

        foreach (var flow in tally.Flows)
        {
            var (address, asset) = flow.Position;

            // The plan has the account's latest version. One with no id is yet to be created.
            var account = plan.Accounts[address] is { Id: > 0 } stored ? stored : tally.AccountAt(address);
            foreach (var limit in tally.LedgerLimits.ApplyingTo(account))
            {
                var problem = limit.Asset != asset ? null
                    : limit.IsCeiling ? FindBreach(limit, holdings.GetValueOrDefault(flow.Position))
                    : limit.Direction == flow.Direction ? FindExcess(limit, flow, tally)
                    : null;
                if (problem is not null)
                    return new(
                        ErrorCodes.LimitExceeded, $"Account {address} would pass its limit {limit.Name}: {problem}");
            }
        }

        return tally.Flows.Count == 0 || tally.Size <= Limits.CountersOfWrite ? null : new(
            ErrorCodes.Validation,
            $"The transfer would be counted in more than the limit of {Limits.CountersOfWrite.Grouped()} counts. "
            + "Each limit of each of its accounts is one.");
    }

    /// <param name="losing">Which end of the lost movements has less afterwards.</param>
    private static LimitPlan Plan(
        Tally tally, ImmutableArray<Movement> gained, ImmutableArray<Movement> lost, Direction losing,
            LedgerDraft ledger)
    {
        var capped = tally.Flows
            .Where(flow => flow.Direction == Direction.In)
            .Select(flow => flow.Position)
            .Where(position => tally.LedgerLimits.ApplyingTo(tally.AccountAt(position.Address))
                .Any(limit => limit.IsCeiling && limit.Asset == position.Asset))
            .ToList();
        if (capped is [])
            return new(tally, ImmutableDictionary<PositionKey, (Amount, Amount)>.Empty);

        var (gains, losses) = (GrossFlow.Sums(gained), GrossFlow.Sums(lost));
        return new(tally, capped.ToDictionary(position => position, position =>
        {
            var balance = ledger.BalanceOf(position);
            var before = balance.Ledger + balance.Incoming;
            return (before, before + gains[(position, Direction.In)] - losses.GetValueOrDefault((position, losing)));
        }));
    }

    private static string? FindBreach(Limit ceiling, (Amount Before, Amount After) holding) =>
        holding.After > holding.Before && ceiling.MaxBalance is { } most && holding.After > most
            ? $"it may hold {most} {ceiling.Asset}, with what is incoming, and would hold {holding.After} "
                + $"{ceiling.Asset}. There is room for {Amount.Max(most - holding.Before, 0)} {ceiling.Asset}, and for "
                + "more once it has spent some."
            : null;

    private static string? FindExcess(Limit limit, GrossFlow flow, Tally tally)
    {
        var allowance = new Allowance(limit, tally.UsageOf(flow.Position), tally.Date);
        var verb = limit.Direction == Direction.Out ? "send" : "receive";
        if (limit.MaxCount == 0 || limit.MaxAmount is { IsZero: true })
            return $"it may not {verb} {limit.Asset}, so 0 is left until the limit is changed.";

        // Raising a hold in steps must not get past a limit for each transfer.
        var amount = limit.KeepsCount ? flow.Amount : flow.Earlier + flow.Amount;
        if (amount > allowance.RemainingAmount)
        {
            return $"it may {verb} {limit.MaxAmount} {limit.Asset} {Span(limit)}, and {allowance.RemainingAmount} "
                + $"{limit.Asset} is left, which is less than {amount} {limit.Asset}. {WhenMoreComes(allowance)}";
        }

        return !tally.IsRise && allowance.RemainingCount == 0
            ? $"it may {verb} {limit.MaxCount} {(limit.MaxCount == 1 ? "transfer" : "transfers")} {Span(limit)}, and 0 "
                + $"are left. {WhenMoreComes(allowance)}"
            : null;
    }

    private static string Span(Limit limit) => limit.Window switch
    {
        null => $"in any {limit.RollingSeconds} seconds",
        Window.Transfer => "in one transfer",
        Window.Hour => "an hour",
        Window.Lifetime => "in all",
        { } window => $"a {window.ToString().ToLowerInvariant()}",
    };

    private static string WhenMoreComes(Allowance allowance) => allowance.ResetsAt is { } next
        ? $"{(allowance.Limit.FollowsCalendar ? "It resets" : "More comes")} at {Timestamps.Write(next)}."
        : "Waiting brings no more.";
}
