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

        // Of several limits, the refusal names the one that lasts longest, since a retry before then would fail too.
        (Address Address, Limit Limit, Excess Excess)? longest = null;
        foreach (var flow in tally.Flows)
        {
            var (address, asset) = flow.Position;

            // The plan has the account's latest version. One with no id is yet to be created.
            var account = plan.Accounts[address] is { Id: > 0 } stored ? stored : tally.AccountAt(address);
            foreach (var limit in tally.LedgerLimits.ApplyingTo(account))
            {
                var excess = limit.Asset != asset ? null
                    : limit.IsCeiling ? FindBreach(limit, holdings.GetValueOrDefault(flow.Position))
                    : limit.Direction == flow.Direction ? FindExcess(limit, flow, tally)
                    : null;
                if (excess is not null && (longest is null || excess.Until > longest.Value.Excess.Until))
                    longest = (address, limit, excess);
            }
        }

        if (longest is var (owner, passed, (problem, _)))
        {
            var whose = passed.IsOwn ? "its own" : "the ledger's";
            return new(ErrorCodes.LimitExceeded, $"Account {owner} would pass {whose} limit {passed.Name}: {problem}");
        }

        return tally.Size <= Limits.CountersOfWrite ? null : new(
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

    private static Excess? FindBreach(Limit ceiling, (Amount Before, Amount After) holding) =>
        holding.After > holding.Before && ceiling is { MaxBalance: { } most, Asset: var asset } && holding.After > most
            ? Excess.Lasting(
                $"it may hold {most} {asset}, with what is incoming, and would hold {holding.After} {asset}. There is "
                + $"room for {Amount.Max(most - holding.Before, 0)} {asset}, and for more once it has spent some.")
            : null;

    private static Excess? FindExcess(Limit limit, GrossFlow flow, Tally tally)
    {
        var (verb, asset) = (limit.Direction == Direction.Out ? "send" : "receive", limit.Asset);
        if (limit.MaxCount == 0 || limit.MaxAmount is { IsZero: true })
            return Excess.Lasting($"it may not {verb} {asset}, so 0 is left until the limit is changed.");

        // Raising a hold in steps must not get past a limit for each transfer.
        if (!limit.KeepsCount)
        {
            return flow.Earlier + flow.Amount is var total && total > limit.MaxAmount
                ? Excess.Lasting(
                    $"it may {verb} {limit.MaxAmount} {asset} {Span(limit)}, which is less than {total} {asset}.")
                : null;
        }

        var allowance = new Allowance(limit, tally.UsageOf(flow.Position), tally.Date);
        if (flow.Amount > allowance.RemainingAmount)
        {
            var problem = $"it may {verb} {limit.MaxAmount} {asset} {Span(limit)}, and {allowance.RemainingAmount} "
                + $"{asset} is left, which is less than {flow.Amount} {asset}.";
            var excess = Excess.Of(problem, allowance);
            return flow.Amount > limit.MaxAmount && allowance.ResetsAt is not null
                ? Excess.Lasting($"{excess.Problem} Even then, so large an amount will not fit.")
                : excess;
        }

        var transfers = limit.MaxCount == 1 ? "transfer" : "transfers";
        return !tally.IsRise && allowance.RemainingCount == 0
            ? Excess.Of($"it may {verb} {limit.MaxCount} {transfers} {Span(limit)}, and 0 are left.", allowance)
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

    /// <param name="Until">When time first frees some of the limit.</param>
    private sealed record Excess(string Problem, DateTime Until)
    {
        public static Excess Lasting(string problem) => new(problem, DateTime.MaxValue);

        public static Excess Of(string problem, Allowance allowance)
        {
            var words = allowance.Limit.FollowsCalendar ? "It resets" : "More comes";
            return allowance.ResetsAt is { } next
                ? new($"{problem} {words} at {Timestamps.Write(next)}.", next)
                : Lasting($"{problem} Waiting brings no more.");
        }
    }
}
