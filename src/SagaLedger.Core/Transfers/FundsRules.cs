namespace SagaLedger.Core.Transfers;

/// <summary>Floors: how low a transfer may leave the available balance of each of its sources.</summary>
internal static class FundsRules
{
    public static Rejection? FindShortfall(TransferPlan plan) =>
        (plan.FundsCheck == FundsCheck.InOrder ? FindUncoveredMovement(plan) : null) ?? FindBreachedFloor(plan);

    private static Rejection? FindBreachedFloor(TransferPlan plan)
    {
        var grants = plan.Terms.Grants?.ToDictionary(grant => new PositionKey(grant.Address, grant.Asset));
        foreach (var change in plan.Resolution.Changes)
        {
            var (before, after) = (change.Before.Available, Posting.Sum(change.Active));

            // An account already below a tightened floor may still be paid, but a capture re-examines every source.
            var examinesSources = change.Released is not null || plan.FundsCheck == FundsCheck.Net;
            if (after >= before && !(examinesSources && change.Moved.Output.IsPositive))
                continue;

            var (account, grant) = (
                plan.Accounts[change.Before.Address]!, grants?.GetValueOrDefault(change.Before.Key));
            if (FloorOf(account, change.Before.Asset, plan.FundsCheck, grant) is { } floor && after < floor)
            {
                return Shortfall(account, change.Before.Asset, before, after, floor);
            }
        }

        return null;
    }

    private static Amount? FloorOf(Account account, Asset asset, FundsCheck check, OverdraftGrant? grant)
    {
        if (account.Policy.Type != PolicyType.OverdraftOnRequest)
            return account.Policy.LowestBalance(asset);

        if (check is FundsCheck.InOrder or FundsCheck.Waived)
            return null;

        return grant is null ? Amount.Zero : -grant.Limit;
    }

    private static Rejection? FindUncoveredMovement(TransferPlan plan)
    {
        var balances = plan.Resolution.Changes.ToDictionary(c => c.Before.Key, c => c.Before.Available);
        foreach (var (source, destination, asset, amount) in plan.Terms.Movements)
        {
            var account = plan.Accounts[source]!;
            var before = balances[new(source, asset)];
            if (!amount.IsZero && account.Policy.LowestBalance(asset) is { } floor && before - amount < floor)
                return Shortfall(account, asset, before, before - amount, floor);

            balances[new(source, asset)] -= amount;
            balances[new(destination, asset)] += amount;
        }

        return null;
    }

    private static Rejection Shortfall(Account account, Asset asset, Amount before, Amount after, Amount floor) => new(
        account.Policy.Type == PolicyType.CappedOverdraft ? ErrorCodes.OverdraftExceeded : ErrorCodes.InsufficientFund,
        $"Account {account.Address} has {before} {asset} available and would end at {after}, below its floor "
        + $"of {floor}.");
}
