using SagaLedger.Numscript.Syntax;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>
/// What Formance's machine refuses before it moves anything, where running on could move money that the author did
/// not mean to move. Every branch is checked, so a mistake does not wait for the day when the money reaches it.
/// </summary>
internal sealed class MachineRules(Expressions expressions)
{
    private readonly HashSet<string> declared = [];

    public void Check(Declaration declaration, Value value)
    {
        var (at, name) = (declaration.At, UserText.Quote(declaration.Name));
        if (!declared.Add(declaration.Name))
            throw new ScriptFault(at, $"the variable {name} is declared twice");

        if (value.Type != declaration.Type)
            throw new ScriptFault(at, $"the variable {name} is declared as {declaration.Type}, but is a {value.Type}");

        // Subtracting a negative discount would raise a price. What the script works out itself is its own affair.
        if (value is MonetaryValue { Amount.IsNegative: true } && declaration.Origin is null or Call { Name: "meta" })
            throw new ScriptFault(at, $"the variable {name} is {value.Text}; expected zero or more");
    }

    public void Check(Statement statement)
    {
        if (statement is Send send)
            Check(send);
        else if (statement is Save { IsAll: false } save && IsFixed(save.Amount))
            expressions.NotNegative(save.Amount);
    }

    /// <summary>Whether its value is known before the first statement. The others are checked when reached.</summary>
    private static bool IsFixed(Expression expression) => expression switch
    {
        Call call => call.Name is not ("balance" or "overdraft") && call.Arguments.All(IsFixed),
        Chain chain => IsFixed(chain.First) && chain.Steps.All(step => IsFixed(step.Operand)),
        MonetaryLiteral literal => IsFixed(literal.Asset) && IsFixed(literal.Amount),
        Negation negation => IsFixed(negation.Operand),
        _ => true,
    };

    private void Check(Send send)
    {
        Asset? asset = !IsFixed(send.Amount) ? null
            : send.IsAll ? expressions.Asset(send.Amount)
            : expressions.Monetary(send.Amount).Asset;

        var isUnbounded = Check(send.Source, asset, drained: []);
        Check(send.Destination, asset);

        // Only a difference that comes out negative, asked of a bounded source, counts as missing funds.
        if (!send.IsAll && asset is not null && (isUnbounded || send.Amount is not Chain))
            expressions.NotNegative(send.Amount);
    }

    /// <param name="drained">The accounts that earlier members of its list have emptied, as they are written.</param>
    /// <returns>Whether it supplies any amount.</returns>
    private bool Check(Source source, Asset? asset, HashSet<string> drained)
    {
        switch (source)
        {
            case AccountSource account:
                return Check(account, asset, drained);
            case OrderedSource ordered:
                return CheckInOrder(ordered.Members, asset, drained);
            case CappedSource capped:
                CheckCap(capped.Cap, asset);
                Check(capped.Inner, asset, drained: []);
                break;
            case AllottedSource allotted:
                CheckPortions(allotted.Shares, allotted.At);
                foreach (var share in allotted.Shares)
                    Check(share.Target, asset, drained: []);

                break;
            case OneOfSource oneOf:
                foreach (var branch in oneOf.Branches)
                    Check(branch, asset, drained: []);

                break;
        }

        return false;
    }

    private bool CheckInOrder(ImmutableArray<Source> members, Asset? asset, HashSet<string> drained)
    {
        var isUnbounded = false;
        foreach (var member in members)
        {
            if (isUnbounded)
                throw new ScriptFault(
                    member.At, "this source would never pay, since the one before it has no limit; put that one last");

            isUnbounded = Check(member, asset, drained);
        }

        return isUnbounded;
    }

    private bool Check(AccountSource source, Asset? asset, HashSet<string> drained)
    {
        var address = expressions.Account(source.Account);
        var isWorld = address == Address.World;
        var isUnbounded = source is { MayOverdraw: true, Limit: null };

        // A variable often comes from a customer, who must not be able to pay with new money.
        if (isWorld && !isUnbounded && source.Account is not Constant)
            throw new ScriptFault(
                source.At, "a variable may not make world a source; write @world, or allow an unbounded overdraft");

        if (isWorld && source.Limit is not null)
            throw new ScriptFault(source.At, "world has no limit, so this one would not hold; use max");

        if (source.Limit is { } limit && asset is { } sent && IsFixed(limit))
            expressions.OverdraftLimit(limit, sent);

        // Two variables may hold one address: the author cannot know that they will.
        var written = source.Account is Variable variable ? $"${variable.Name}" : $"@{address}";
        if (source is { Colour: null, Account: Constant or Variable } && !drained.Add(written))
            throw new ScriptFault(source.At, $"{written} is already empty here, since the list names it twice");

        return isWorld || isUnbounded;
    }

    private void Check(Destination destination, Asset? asset)
    {
        switch (destination)
        {
            case AccountDestination account:
                expressions.Account(account.Account);
                break;
            case AllottedDestination allotted:
                CheckPortions(allotted.Shares, allotted.At);
                foreach (var share in allotted.Shares)
                    Check(share.Target, asset);

                break;
            case OrderedDestination ordered:
                foreach (var (cap, target) in ordered.Clauses)
                {
                    CheckCap(cap, asset);
                    Check(target, asset);
                }

                break;
        }
    }

    private void CheckCap(Expression? cap, Asset? asset)
    {
        if (cap is not null && asset is { } sent && IsFixed(cap))
            expressions.Cap(cap, sent);
    }

    private void CheckPortions<T>(ImmutableArray<Clause<T>> shares, int at)
    {
        if (shares.Count(share => share.Measure is null) > 1)
            throw new ScriptFault(at, "only one share can be \"remaining\"");

        if (shares.All(share => share.Measure is null || IsFixed(share.Measure)))
            Allotment.Split(Amount.Zero, shares, expressions, at);
    }
}
