namespace SagaLedger.Core.Transfers;

public enum BalanceKind
{
    Available,
    Ledger,
}

/// <summary>
/// Inclusive bounds on a balance, as a transfer would leave it; or a hold, once it is captured in full.
/// </summary>
public sealed record BalanceCondition(
    Address Account, Asset Asset, BalanceKind Balance = BalanceKind.Available, Amount? Min = null, Amount? Max = null)
{
    public PositionKey Position => new(Account, Asset);

    internal static Rejection? FindFailure(TransferPlan plan)
    {
        if (plan.Terms.Conditions is not { } conditions)
            return null;

        var changes = plan.Resolution.Changes.ToDictionary(change => change.Before.Key);
        var outgoing = plan.StillHeld.AggregateBy(leg => new PositionKey(leg.Source, leg.Asset), Amount.Zero, Add)
            .ToDictionary();
        var incoming = plan.StillHeld.AggregateBy(leg => new PositionKey(leg.Destination, leg.Asset), Amount.Zero, Add)
            .ToDictionary();
        foreach (var (index, condition) in conditions.Index())
        {
            var (available, held) = changes.TryGetValue(condition.Position, out var change)
                ? (Posting.Sum(change.Active), change.Held)
                : (plan.Watched[index]?.Available ?? 0, plan.Watched[index]?.Held ?? 0);

            available += incoming.GetValueOrDefault(condition.Position);
            held -= outgoing.GetValueOrDefault(condition.Position);
            if (condition.Judge(condition.Balance == BalanceKind.Ledger ? available + held : available) is { } problem)
                return new(ErrorCodes.ConditionFailed, $"conditions[{index}]: {problem}");
        }

        return null;

        static Amount Add(Amount sum, Movement leg) => sum + leg.Amount;
    }

    private string? Judge(Amount balance)
    {
        var bound = balance < Min
            ? $"below the minimum of {Min}"
            : balance > Max ? $"above the maximum of {Max}"
            : null;
        var kind = Balance == BalanceKind.Ledger ? "ledger" : "available";
        return bound is null ? null : $"the {kind} balance of {Account} would be {balance} {Asset}, {bound}.";
    }
}
