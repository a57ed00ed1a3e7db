using SagaLedger.Numscript.Syntax;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>
/// The second half of a send: its destinations consume the drawn funds from the front, in written order.
/// </summary>
/// <param name="keepsZeros">Whether a share of nothing makes a movement, as on the machine runtime.</param>
internal sealed class Payout(
    Asset asset, List<Funds> queue, Workspace workspace, Expressions expressions, bool keepsZeros)
{
    private int front;

    public void To(Destination destination, Amount amount)
    {
        switch (destination)
        {
            case AccountDestination account:
                Pay(expressions.Account(account.Account), amount, account.At);
                break;
            case Kept kept:
                Pay(payee: null, amount, kept.At);
                break;
            case AllottedDestination allotted:
                foreach (var (share, part) in
                    allotted.Shares.Zip(Allotment.Split(amount, allotted.Shares, expressions, allotted.At)))
                    To(share.Target, part);

                break;
            case OrderedDestination { IsOneOf: true } oneOf:
                To(oneOf.Clauses.First(clause => clause.Measure is null
                    || expressions.Bound(clause.Measure, asset) >= amount).Target, amount);
                break;
            case OrderedDestination ordered:
                InOrder(ordered.Clauses, amount);
                break;
        }
    }

    private void InOrder(ImmutableArray<Clause<Destination>> clauses, Amount left)
    {
        foreach (var (cap, target) in clauses)
        {
            var part = cap is null ? left : Amount.Min(expressions.Bound(cap, asset), left);
            if (part.IsPositive || keepsZeros)
                To(target, part);

            if ((left -= part).IsZero)
                return;
        }
    }

    /// <param name="payee">Null returns the money to where it came from, without a movement.</param>
    private void Pay(Address? payee, Amount amount, int at)
    {
        if (amount.IsZero && keepsZeros && front < queue.Count)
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
