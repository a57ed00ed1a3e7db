using System.Diagnostics;

namespace SagaLedger.Core.Transfers;

/// <summary>The ordered checks that stand between a resolved transfer and the ledger. The first failure wins.</summary>
public static class TransferValidator
{
    public static Rejection? Validate(TransferPlan plan)
    {
        var rejection = FindUnusableAccount(plan) ?? FindStaleSnapshot(plan) ?? FindBookViolation(plan)
            ?? FindForeignAsset(plan) ?? FindClosedPeriod(plan) ?? LimitRules.FindExceeded(plan);

        if (rejection is not null)
            return rejection;

        // No request can cause this, only a bug in resolving: it must stop the write, not become a refusal.
        if (FindUnsoundPostings(plan.Resolution) is { } fault)
            throw new UnreachableException(fault);

        return FundsRules.FindShortfall(plan) ?? BalanceCondition.FindFailure(plan) ?? FindMetadataRejection(plan);
    }

    /// <summary>Checks that consumed postings are live and consumed once, and that each asset is conserved.</summary>
    public static string? FindUnsoundPostings(Resolution resolution)
    {
        HashSet<long> consumed = [];
        Dictionary<Asset, Amount> surplus = new(1);
        foreach (var change in resolution.Changes)
        {
            foreach (var posting in change.Consumed)
            {
                if (posting != change.Released && !change.Before.Active.Contains(posting))
                    return $"Posting {posting.Id} is not live.";

                if (!consumed.Add(posting.Id))
                    return $"Posting {posting.Id} is consumed twice.";
            }

            var asset = change.Before.Asset;
            surplus[asset] = surplus.GetValueOrDefault(asset) + Posting.Sum(change.Created) - Posting.Sum(
                change.Consumed);
        }

        foreach (var (asset, amount) in surplus)
        {
            if (!amount.IsZero)
                return $"The postings created in {asset} differ from those consumed by {amount}.";
        }

        return null;
    }

    private static Rejection? FindUnusableAccount(TransferPlan plan)
    {
        foreach (var (address, account) in plan.Accounts)
        {
            if (account is null)
                return new(ErrorCodes.AccountNotFound, $"Account {address} does not exist.");
        }

        if (FindParty(plan, AccountFlags.Closed) is { } closed)
            return AccountRules.Closed(closed);

        return FindParty(plan, AccountFlags.Frozen) is { } frozen
            ? new(ErrorCodes.AccountFrozen, $"Account {frozen} is frozen.")
            : null;
    }

    private static Address? FindParty(TransferPlan plan, AccountFlags flag)
    {
        foreach (var movement in plan.Terms.Movements)
        {
            // A leg of zero moves nothing.
            if (movement.Amount.IsZero)
                continue;
            if (plan.Accounts[movement.Source]!.Flags.HasFlag(flag))
                return movement.Source;

            if (plan.Accounts[movement.Destination]!.Flags.HasFlag(flag))
                return movement.Destination;
        }

        return null;
    }

    private static Rejection? FindStaleSnapshot(TransferPlan plan)
    {
        if (plan.Terms.Snapshots is null)
            return null;

        foreach (var (address, hash) in plan.Terms.Snapshots)
        {
            var account = plan.Accounts[address]!;
            if (SnapshotHash.Of(account) != hash)
            {
                return new(
                    ErrorCodes.AccountVersionMismatch,
                    $"Account {address} is at version {account.Version}, which the given snapshot does not match.");
            }
        }

        return null;
    }

    private static Rejection? FindBookViolation(TransferPlan plan)
    {
        if (plan.Terms.Book is not { } name)
            return null;

        var movements = plan.Terms.Movements;
        var parties = movements.SelectMany(movement => new[] { movement.Source, movement.Destination }).Distinct();
        return plan.Book is null
            ? Book.Unknown(name)
            : plan.Book.FindViolation(movements, parties.Select(address => plan.Accounts[address]!));
    }

    private static Rejection? FindForeignAsset(TransferPlan plan)
    {
        foreach (var (source, destination, asset, amount) in plan.Terms.Movements)
        {
            if (!amount.IsZero && (Refusal(source, asset) ?? Refusal(destination, asset)) is { } rejection)
                return rejection;
        }

        return null;

        Rejection? Refusal(Address address, Asset asset) =>
            plan.Accounts[address]!.Assets?.Only.Contains(asset) is false
            ? new(ErrorCodes.AssetNotAllowed, $"Account {address} neither sends nor receives {asset}.")
            : null;
    }

    private static Rejection? FindClosedPeriod(TransferPlan plan) => plan.Terms.Timestamp < plan.ClosedBefore
        ? new(
            ErrorCodes.PeriodClosed,
            $"The ledger is closed before {Timestamps.Write(plan.ClosedBefore.Value)}, so nothing can be dated "
            + $"{Timestamps.Write(plan.Terms.Timestamp.Value)}.")
        : null;

    private static Rejection? FindMetadataRejection(TransferPlan plan) => plan.Terms.AccountMetadata?
        .Select(set => AccountRules.FindMetadataRejection(plan.Accounts[set.Key], set.Value))
        .FirstOrDefault(rejection => rejection is not null);
}
