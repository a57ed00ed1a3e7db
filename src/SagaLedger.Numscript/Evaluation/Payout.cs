using SagaLedger.Numscript.Syntax;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>
/// The second half of a send: its destinations consume the drawn funds from the front, in written order.
/// </summary>
/// <param name="isMachine">
/// On the machine runtime a share of nothing makes a movement, and kept money stays at the front for later
/// destinations, so that the last sources keep theirs.
/// </param>
internal sealed class Payout(
    Asset asset, List<Funds> queue, Workspace workspace, Expressions expressions, bool isMachine)
{
    private int front;

    public void Run(Destination destination, Amount total)
    {
        if (To(destination, total) is { IsPositive: true } kept)
            Pay(payee: null, kept, destination.At);
    }

    /// <returns>How much of the amount was kept and is still queued.</returns>
    private Amount To(Destination destination, Amount amount)
    {
        switch (destination)
        {
            case AccountDestination account:
                Pay(expressions.Account(account.Account), amount, account.At);
                return 0;
            case Kept when isMachine:
                return amount;
            case Kept:
                Pay(payee: null, amount, destination.At);
                return 0;
            case OrderedDestination { IsOneOf: true } oneOf:
                var chosen = oneOf.Clauses.First(
                    clause => clause.Measure is null || expressions.Cap(clause.Measure, asset) >= amount);
                return To(chosen.Target, amount);
            case OrderedDestination ordered:
                return InOrder(ordered.Clauses, amount);
            default:
                return InShares((AllottedDestination)destination, amount);
        }
    }

    private Amount InShares(AllottedDestination allotted, Amount amount)
    {
        var parts = Allotment.Split(amount, allotted.Shares, expressions, allotted.At);
        var kept = Amount.Zero;
        foreach (var (share, part) in allotted.Shares.Zip(parts))
            kept += To(share.Target, part);

        return kept;
    }

    private Amount InOrder(ImmutableArray<Clause<Destination>> clauses, Amount left)
    {
        var kept = Amount.Zero;
        foreach (var (cap, target) in clauses)
        {
            var part = cap is null ? left : Amount.Min(expressions.Cap(cap, asset), left + kept);
            if (part > left)
            {
                throw new ScriptFault(
                    cap!.At,
                    $"insufficient funds: {asset} {part} is needed, and {asset} {left} is left beside what is kept",
                    ScriptErrorKind.MissingFunds);
            }

            if (part.IsPositive || (isMachine && kept.IsZero))
                kept += To(target, part);

            left -= part;
            if (left.IsZero && kept.IsZero)
                break;
        }

        return kept;
    }

    /// <param name="payee">Null returns the money to where it came from, without a movement.</param>
    private void Pay(Address? payee, Amount amount, int at)
    {
        if (amount.IsZero && isMachine && front < queue.Count)
            Deliver(queue[front].From, 0);

        while (amount.IsPositive)
        {
            var (from, available) = queue[front];
            var piece = Amount.Min(available, amount);
            Deliver(from, piece);
            amount -= piece;
            queue[front] = new(from, available - piece);
            front += piece == available ? 1 : 0;
        }

        void Deliver(PositionKey from, Amount piece)
        {
            if (payee is { } account)
                workspace.Deliver(new(from.Address, account, from.Asset, piece), at);
            else
                workspace.Add(from, piece);
        }
    }
}
