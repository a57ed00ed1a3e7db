using SagaLedger.Numscript.Syntax;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>Money that is taken from a source, and not yet paid.</summary>
internal readonly record struct Funds(PositionKey From, Amount Amount);

/// <summary>
/// The first half of a send: takes money from its sources, debiting each at once. Every source is visited at most
/// once, and a failed <c>oneof</c> branch is undone rather than tried on a copy, so the time is linear.
/// </summary>
internal sealed class Draw(
    Asset asset, Workspace workspace, Expressions expressions, Dictionary<PositionKey, Amount?> grants)
{
    private readonly List<Funds> taken = [];
    private PositionKey? firstSource;

    /// <param name="wanted">Null asks for everything.</param>
    /// <returns>What the source supplied.</returns>
    public Amount From(Source source, Amount? wanted) => source switch
    {
        AccountSource account => FromAccount(account, wanted),
        ScaledSource scaled => FromScaled(scaled, wanted),
        CappedSource capped => From(capped.Inner, Least(wanted, expressions.Cap(capped.Cap, asset))),
        OrderedSource ordered =>
            ordered.Members.Aggregate(Amount.Zero, (sum, member) => sum + From(member, wanted - sum)),
        OneOfSource oneOf => FromOneOf(oneOf, wanted),
        _ => FromShares((AllottedSource)source, wanted),
    };

    public void Exactly(Source source, Amount wanted)
    {
        if (From(source, wanted) is var supplied && supplied != wanted)
        {
            throw new ScriptFault(
                source.At,
                $"insufficient funds: {asset} {wanted} is needed, and {asset} {supplied} is available",
                ScriptErrorKind.MissingFunds);
        }
    }

    /// <summary>What was taken, in order, with neighbours from one position joined.</summary>
    /// <param name="keepsZeros">Whether an empty account before a paying one stays, as on the machine runtime.</param>
    public List<Funds> ToQueue(bool keepsZeros)
    {
        List<Funds> queue = new(taken.Count);
        var lastPaying = taken.FindLastIndex(funds => funds.Amount.IsPositive);
        foreach (var funds in taken.Take(lastPaying + 1).Where(funds => keepsZeros || funds.Amount.IsPositive))
        {
            if (queue.Count > 0 && queue[^1].From == funds.From)
                queue[^1] = funds with { Amount = queue[^1].Amount + funds.Amount };
            else
                queue.Add(funds);
        }

        return keepsZeros && queue is [] && firstSource is { } first ? [new(first, 0)] : queue;
    }

    private static Amount Least(Amount? wanted, Amount available) => Amount.Min(wanted ?? available, available);

    private Amount FromAccount(AccountSource source, Amount? wanted)
    {
        var position = new PositionKey(expressions.Account(source.Account), Coloured(source.Colour));
        Amount? limit = source.Limit is { } bound ? expressions.OverdraftLimit(bound, asset)
            : source.MayOverdraw ? null
            : 0;
        var supplied = position.Address == Address.World || limit is null
            ? wanted ?? throw new ScriptFault(
                source.At, $"all of {position.Address} cannot be sent, since it has no limit; use max")
            : Least(wanted, Amount.Max(workspace.BalanceOf(position) + limit.Value, 0));

        if (source.MayOverdraw && supplied.IsPositive)
            Grant(position, limit);

        return Take(position, supplied, wanted);
    }

    private Amount FromScaled(ScaledSource source, Amount? wanted)
    {
        var position = new PositionKey(expressions.Account(source.Account), asset);
        var through = expressions.Account(source.Through);
        if (Scaling.Exchange(position, through, wanted, workspace, source.At))
            Grant(new(through, asset), limit: null);

        return Take(position, Least(wanted, Amount.Max(workspace.BalanceOf(position), 0)), wanted);
    }

    private Amount FromOneOf(OneOfSource source, Amount? wanted)
    {
        if (wanted is null)
            return From(source.Branches[0], wanted);

        foreach (var branch in source.Branches.AsSpan()[..^1])
        {
            var (mark, count) = (workspace.Mark, taken.Count);
            if (From(branch, wanted) == wanted)
                return wanted.Value;

            workspace.UndoTo(mark);
            taken.RemoveRange(count, taken.Count - count);
        }

        return From(source.Branches[^1], wanted);
    }

    private Amount FromShares(AllottedSource source, Amount? wanted)
    {
        var total = wanted
            ?? throw new ScriptFault(source.At, "portions need an amount to divide; put them under max to send all");
        foreach (var (share, amount) in
            source.Shares.Zip(Allotment.Split(total, source.Shares, expressions, source.At)))
            Exactly(share.Target, amount);

        return total;
    }

    private Amount Take(PositionKey position, Amount amount, Amount? wanted)
    {
        firstSource ??= position;
        if (wanted is not { IsZero: true })
        {
            workspace.Add(position, -amount);
            taken.Add(new(position, amount));
        }

        return amount;
    }

    private void Grant(PositionKey position, Amount? limit) =>
        grants[position] = limit is { } bounded && grants.GetValueOrDefault(position, 0) is { } earlier
            ? Amount.Max(bounded, earlier)
            : null;

    private Asset Coloured(Expression? expression)
    {
        if (expression is null || expressions.String(expression) is not (not "" and var colour))
            return asset;

        if (colour.Length > 16 || !colour.All(char.IsAsciiLetterUpper))
            throw new ScriptFault(
                expression.At, $"expected a colour of up to 16 capitals, but found {UserText.Quote(colour)}");

        var slash = asset.Text.IndexOf('/', StringComparison.Ordinal);
        return new(asset.Text.Insert(slash < 0 ? asset.Text.Length : slash, "_" + colour));
    }
}
