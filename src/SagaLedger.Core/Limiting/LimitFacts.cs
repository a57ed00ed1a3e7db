namespace SagaLedger.Core.Limiting;

/// <summary>
/// Which facts the limits of some movements read. A ledger without limits asks for its empty list alone.
/// </summary>
internal static class LimitFacts
{
    /// <summary>It asks for more once the accounts are loaded, since they have limits of their own.</summary>
    public static void WantAccountsAndLimitsOf(this Facts facts, ImmutableArray<Movement> movements)
    {
        var shared = facts.WantLimitsOfLedger();
        foreach (var (source, destination, asset, _) in movements)
        {
            Want(new(source, asset), Direction.Out);
            Want(new(destination, asset), Direction.In);
        }

        void Want(PositionKey position, Direction direction)
        {
            var own = facts.Accounts.Want(position.Address)?.Account.Limits;
            if (own is null && shared.All.IsEmpty)
                return;

            // Metadata is not compared, since the write itself may give it to a new account.
            foreach (var limit in own is null ? shared.All : own.All.AddRange(shared.All))
            {
                if (limit.Asset != position.Asset || limit.Covers?.Includes(position.Address) is false)
                    continue;
                if (limit.IsCeiling && direction == Direction.In)
                    facts.StoredIncoming.Want(position);
                else if (limit.KeepsCount && limit.Direction == direction)
                    facts.Usage.Want(position);
            }
        }
    }

    /// <summary>Asks for the counts that a hold may give back to, though their limits may no longer apply.</summary>
    public static void WantChargesOf(this Facts facts, Hold? hold)
    {
        foreach (var charge in hold?.Charges ?? [])
            facts.Usage.Want(charge.Position);
    }

    public static bool MayBeLimited(this Facts facts, ImmutableArray<Movement> movements)
    {
        if (!facts.LimitsOfLedger.All.IsEmpty)
            return true;

        foreach (var movement in movements)
        {
            if ((facts.Accounts[movement.Source]?.Account.Limits
                ?? facts.Accounts[movement.Destination]?.Account.Limits)
                is not null)
            {
                return true;
            }
        }

        return false;
    }
}
