using SagaLedger.Numscript.Syntax;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>
/// Runs one script once: its declarations, then its statements, each on the balances that the last one left.
/// </summary>
internal sealed class Evaluator
{
    private static readonly string[] Features =
    [
        "oneof", "account-interpolation", "mid-script-function-call", "get-asset-function", "get-amount-function",
        "overdraft-function", "asset-colors", "asset-scaling",
    ];

    private readonly Workspace workspace;
    private readonly Expressions expressions;
    private readonly bool isMachine;
    private readonly Dictionary<PositionKey, Amount?> grants = [];
    private readonly Dictionary<string, string> metadata = [];
    private readonly Dictionary<Address, Dictionary<string, string>> accountMetadata = [];
    private long metadataLength;

    public Evaluator(IScriptLedger ledger, ScriptRuntime runtime)
    {
        workspace = new(ledger);
        (expressions, isMachine) = (new(workspace, runtime), runtime == ScriptRuntime.Machine);
    }

    /// <summary>Every feature is always on, so a header is only checked for its spelling.</summary>
    public static bool IsFeature(string name) => Features.Any(feature => name == $"experimental-{feature}");

    public ScriptResult Run(Program program, Metadata variables)
    {
        if (program.Features.FirstOrDefault(feature => !IsFeature(feature.Raw)) is { } unknown)
            throw new ScriptFault(unknown.At, $"there is no feature {UserText.Quote(unknown.Raw)}");

        var machine = isMachine ? new MachineRules(expressions) : null;
        foreach (var declaration in program.Declarations)
        {
            var value = expressions.Declare(declaration, variables);
            machine?.Check(declaration, value);
        }

        foreach (var statement in program.Statements)
            machine?.Check(statement);

        foreach (var statement in program.Statements)
            Run(statement);

        return new(
            [.. workspace.Movements],
            [.. grants.Select(grant => new OverdraftGrant(grant.Key.Address, grant.Key.Asset, grant.Value))],
            metadata.Count == 0 ? Metadata.Empty : Metadata.From(metadata),
            accountMetadata.Count == 0
                ? ImmutableSortedDictionary<Address, Metadata>.Empty
                : accountMetadata.ToImmutableSortedDictionary(
                    account => account.Key, account => Metadata.From(account.Value)));
    }

    private void Run(Statement statement)
    {
        switch (statement)
        {
            case Send send:
                Run(send);
                break;
            case Save save:
                Run(save);
                break;
            case CallStatement { Call: var call }:
                Run(call);
                break;
            case Print print:
                // It is checked, but a caller's text does not belong in the server's output.
                expressions.Evaluate(print.Value);
                break;
            default:
                throw new ScriptFault(statement.At, "the script reached fail");
        }
    }

    private void Run(Send send)
    {
        var (asset, wanted) = AmountOf(send.Amount, send.IsAll);
        var draw = new Draw(asset, workspace, expressions, grants);
        if (wanted is { } exact)
            draw.Exactly(send.Source, exact);

        var total = wanted ?? draw.From(send.Source, wanted: null);
        new Payout(asset, draw.ToQueue(isMachine), workspace, expressions, isMachine).Run(send.Destination, total);
    }

    private void Run(Save save)
    {
        var (asset, saved) = AmountOf(save.Amount, save.IsAll);
        var position = new PositionKey(expressions.Account(save.Account), asset);
        var balance = workspace.BalanceOf(position);

        // A debt stays as it is. Lifting it to zero would grant the script's overdraft anew on every run.
        var spare = Amount.Max(balance, 0);

        // On the machine, what the balance cannot cover is saved from the overdraft.
        var hidden = saved is not { } amount ? spare : isMachine ? amount : Amount.Min(amount, spare);
        workspace.Add(position, -hidden);
    }

    private void Run(Call call)
    {
        var arguments = Expressions.ArgumentsOf(call);
        if (call.Name is not ("set_tx_meta" or "set_account_meta"))
            throw new ScriptFault(
                call.At, $"expected set_tx_meta or set_account_meta as a statement, but found {call.Name}");

        var target = metadata;
        if (call.Name == "set_account_meta" && expressions.Account(arguments[0]) is var account)
            target = accountMetadata[account] = accountMetadata.GetValueOrDefault(account) ?? [];

        var (key, value) = (expressions.String(arguments[^2]), expressions.Evaluate(arguments[^1]).Text);
        try
        {
            // A few bytes of script can name a large variable, so what it may write has a bound of its own.
            if ((metadataLength += key.Length + value.Length) > Limits.RequestBytes)
                throw new InvalidInputException(
                    "metadata", $"the script writes more than the limit of {Limits.RequestBytes >> 20} MiB");

            target[Metadata.CheckKey(key, "metadata")] = UserText.Check(
                value, "the metadata value", Limits.MetadataValueBytes);
            Metadata.CheckCount(target.Count, "metadata");
        }
        catch (InvalidInputException bad)
        {
            throw new ScriptFault(call.At, bad.Message);
        }
    }

    /// <returns>The amount is null for <c>[ASSET *]</c>.</returns>
    private (Asset Asset, Amount? Amount) AmountOf(Expression expression, bool isAll)
    {
        if (isAll)
            return (expressions.Asset(expression), null);

        var monetary = expressions.Monetary(expression);
        return monetary.Amount.IsNegative
            ? throw new ScriptFault(
                expression.At, $"expected zero or more, but found {monetary.Text}", ScriptErrorKind.NegativeAmount)
            : (monetary.Asset, monetary.Amount);
    }
}
