using System.Numerics;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>Exchanges an account's other precisions of a currency for the one that is sent.</summary>
internal static class Scaling
{
    /// <param name="wanted">Null exchanges everything.</param>
    /// <returns>Whether <paramref name="through"/> paid anything. Its own funds are not checked.</returns>
    public static bool Exchange(PositionKey position, Address through, Amount? wanted, Workspace workspace, int at)
    {
        var (account, sent) = position;
        if (account == Address.World || !Asset.IsValid(sent.Text))
            throw new ScriptFault(at, $"{sent} of {account} cannot be scaled");

        var others = workspace.AssetsOf(account, at)
            .Where(other => other != sent && Asset.IsValid(other.Text) && other.Code == sent.Code)
            .OrderByDescending(other => other.Scale)
            .ThenBy(other => other.Text, StringComparer.Ordinal);

        var (shortfall, gain) = (wanted - workspace.BalanceOf(position), Amount.Zero);
        foreach (var other in others.TakeWhile(_ => shortfall is null || shortfall > gain))
        {
            var (units, gained) = Convert(
                workspace.BalanceOf(new(account, other)), sent.Scale - other.Scale, shortfall - gain, at);
            if (units.IsPositive)
                Move(new(account, through, other, units));

            gain += gained;
        }

        if (gain.IsPositive)
            Move(new(through, account, sent, gain));

        return gain.IsPositive;

        void Move(Movement movement)
        {
            workspace.Add(new(movement.Source, movement.Asset), -movement.Amount);
            workspace.Deliver(movement, at);
        }
    }

    /// <param name="shift">One unit is worth ten to this power of the asset that is sent.</param>
    private static (Amount Units, Amount Gained) Convert(Amount balance, int shift, Amount? shortfall, int at)
    {
        // No balance has enough digits to be worth one unit that far away, and the power is never worked out.
        if (!balance.IsPositive || shift < -2 * Limits.AmountDigits)
            return default;

        if (shift > Limits.AmountDigits)
            throw new ScriptFault(at, $"scaling by 10^{shift} passes the limit of {Limits.AmountDigits} digits");

        var (times, per) = (BigInteger.Pow(10, Math.Max(shift, 0)), BigInteger.Pow(10, Math.Max(-shift, 0)));
        var worth = balance.Units * times / per;
        var want = BigInteger.Min(worth, shortfall?.Units ?? worth);
        var units = ((want * per) + times - 1) / times;
        return (new(units), new(units * times / per));
    }
}
