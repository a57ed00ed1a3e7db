using SagaLedger.Numscript.Syntax;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>Declares variables and evaluates expressions. Types are checked here, and nothing is converted.</summary>
internal sealed class Expressions(Workspace workspace, ScriptRuntime runtime)
{
    private static readonly Dictionary<string, int> Arities = new()
    {
        ["meta"] = 2,
        ["balance"] = 2,
        ["overdraft"] = 2,
        ["get_asset"] = 1,
        ["get_amount"] = 1,
        ["set_tx_meta"] = 2,
        ["set_account_meta"] = 3,
    };

    private readonly Dictionary<string, Value> variables = [];

    public static bool IsFunction(string name) => Arities.ContainsKey(name);

    public static ImmutableArray<Expression> ArgumentsOf(Call call) => !Arities.TryGetValue(call.Name, out var arity)
        ? throw new ScriptFault(call.At, $"there is no function {UserText.Quote(call.Name)}")
        : call.Arguments.Length == arity
            ? call.Arguments
            : throw new ScriptFault(
                call.At, $"expected {arity} argument(s) for {call.Name}, but found {call.Arguments.Length}");

    public Value Declare(Declaration declaration, Metadata given)
    {
        var (at, type, name, origin) = declaration;
        return variables[name] = origin switch
        {
            null => given.TryGetValue(name, out var text)
                ? ValueText.ReadVariable(type, text, $"the variable {UserText.Quote(name)}", at)
                : throw new ScriptFault(at, $"expected a value for the variable {UserText.Quote(name)}"),
            Call { Name: "meta" } call => ReadMetadata(call, type),
            _ => Evaluate(origin),
        };
    }

    // An account is either a literal or a variable's value, and variables are fixed before the first statement.
    public HashSet<Address> FindAccounts(Program program, Metadata given)
    {
        // Faults are slow. Either the real run ends at the first declaration that has one, or another pass follows.
        const int faultsPerPass = 100;
        var faults = 0;
        foreach (var declaration in program.Declarations.TakeWhile(_ => faults < faultsPerPass))
            Try(() => Declare(declaration, given));

        HashSet<Address> accounts = [.. variables.Values.OfType<AccountValue>().Select(value => value.Address)];
        foreach (var literal in faults == 0 ? program.Accounts : [])
            Try(() => accounts.Add(Account(literal)));

        return accounts;

        void Try(Action evaluate)
        {
            try
            {
                evaluate();
            }
            catch (ScriptFault)
            {
                // The real run reports it. Here it may only mean that the ledger is not loaded yet.
                faults++;
            }
        }
    }

    public Value Evaluate(Expression expression) => expression switch
    {
        Constant constant => constant.Value,
        Variable variable => ValueOf(variable.Name, variable.At),
        TextLiteral text =>
            new StringValue(runtime == ScriptRuntime.Machine ? ValueText.Unescape(text.Raw, text.At) : text.Raw),
        MonetaryLiteral literal =>
            new MonetaryValue(Asset(literal.Asset), As<NumberValue>(literal.Amount, "a number").Number),
        InterpolatedAccount account => Interpolate(account),
        Negation negation => Negate(negation),
        Chain chain => chain.Steps.Aggregate(
            Evaluate(chain.First), (left, step) => Apply(left, step.Operator, Evaluate(step.Operand))),
        _ => Invoke((Call)expression),
    };

    public Address Account(Expression expression) => As<AccountValue>(expression, "an account").Address;

    public Asset Asset(Expression expression) => As<AssetValue>(expression, "an asset").Asset;

    public string String(Expression expression) => As<StringValue>(expression, "a string").Content;

    public MonetaryValue Monetary(Expression expression) => As<MonetaryValue>(expression, "a monetary");

    public PortionValue Portion(Expression expression) => As<PortionValue>(expression, "a portion");

    public Amount NotNegative(Expression expression) => Monetary(expression) switch
    {
        { Amount.IsNegative: true } negative =>
            throw new ScriptFault(expression.At, $"expected zero or more, but found {negative.Text}"),
        var monetary => monetary.Amount,
    };

    /// <summary>A negative cap counts as zero on the interpreter, and is refused on the machine.</summary>
    public Amount Cap(Expression expression, Asset sent) => AmountIn(sent, expression) switch
    {
        { IsNegative: false } cap => cap,
        _ => runtime == ScriptRuntime.Machine ? NotNegative(expression) : 0,
    };

    /// <summary>On the machine, a difference that comes out negative is a balance that must stay.</summary>
    public Amount OverdraftLimit(Expression expression, Asset sent) =>
        runtime == ScriptRuntime.Machine && expression is Chain ? AmountIn(sent, expression) : Cap(expression, sent);

    private static Value Apply(Value left, Token op, Value right) => (left, op.Text, right) switch
    {
        (NumberValue, "/", NumberValue { Number.IsZero: true }) => throw new ScriptFault(op.At, "this divides by zero"),
        (NumberValue a, "/", NumberValue b) => new PortionValue(a.Number.Units, b.Number.Units),
        (NumberValue a, not "/", NumberValue b) => new NumberValue(Sum(a.Number, op, b.Number)),
        (MonetaryValue a, not "/", MonetaryValue b) => a.Asset == b.Asset
            ? new MonetaryValue(a.Asset, Sum(a.Amount, op, b.Amount))
            : throw new ScriptFault(op.At, $"expected amounts of one asset, but found {a.Asset} and {b.Asset}"),
        _ => throw new ScriptFault(
            op.At,
            $"expected two numbers{(op.Text == "/" ? "" : " or two monetaries")}, but found {left.Type} {op.Text} "
            + $"{right.Type}"),
    };

    private static Amount Sum(Amount left, Token op, Amount right) =>
        (op.Text == "+" ? left + right : left - right) is { IsWithinLimit: true } sum
            ? sum
            : throw new ScriptFault(op.At, $"the result has more than the limit of {Limits.AmountDigits} digits");

    private Amount AmountIn(Asset sent, Expression expression) => Monetary(expression) switch
    {
        var bound when bound.Asset != sent =>
            throw new ScriptFault(expression.At, $"expected an amount of {sent}, but found {bound.Asset}"),
        var bound => bound.Amount,
    };

    private T As<T>(Expression expression, string expected)
        where T : Value
    {
        var value = Evaluate(expression);
        return value as T ?? throw new ScriptFault(
            expression.At, $"expected {expected}, but found the {value.Type} {UserText.Quote(value.Text)}");
    }

    private Value ValueOf(string name, int at) =>
        variables.GetValueOrDefault(name)
            ?? throw new ScriptFault(at, $"the variable {UserText.Quote("$" + name)} is not declared");

    private Value Negate(Negation negation) => Evaluate(negation.Operand) switch
    {
        NumberValue number => negation.IsOdd ? new NumberValue(-number.Number) : number,
        MonetaryValue monetary => negation.IsOdd ? monetary with { Amount = -monetary.Amount } : monetary,
        var other => throw new ScriptFault(
            negation.At, $"expected a number or a monetary after the minus, but found {other.Type}"),
    };

    private Value Interpolate(InterpolatedAccount account)
    {
        List<string> segments = new(account.Segments.Length);
        var length = 0;
        foreach (var segment in account.Segments)
        {
            var value = segment[0] == '$' ? ValueOf(segment[1..], account.At) : new StringValue(segment);
            segments.Add(value is AccountValue or StringValue or NumberValue
                ? value.Text
                : throw new ScriptFault(
                    account.At, $"expected an account, a string or a number in an address, but found {value.Type}"));

            if ((length += segments[^1].Length) > Limits.AddressBytes)
                throw new ScriptFault(
                    account.At, $"the address is longer than the limit of {Limits.AddressBytes.Grouped()} bytes");
        }

        return ValueText.ReadOrFail("account", string.Join(':', segments), "the address", account.At);
    }

    private Value Invoke(Call call)
    {
        var arguments = ArgumentsOf(call);
        switch (call.Name)
        {
            case "get_asset":
                return new AssetValue(Monetary(arguments[0]).Asset);
            case "get_amount":
                return new NumberValue(Monetary(arguments[0]).Amount);
            case "balance" or "overdraft":
                var position = new PositionKey(Account(arguments[0]), Asset(arguments[1]));
                var balance = workspace.BalanceOf(position);

                // The machine reads what world really holds, where the interpreter starts it at zero.
                if (runtime == ScriptRuntime.Machine && call.Name == "balance" && position.Address == Address.World)
                    balance += workspace.Ledger.BalanceOf(position.Address, position.Asset);

                return call.Name == "overdraft" ? new MonetaryValue(position.Asset, Amount.Max(-balance, 0))
                    : !balance.IsNegative ? new MonetaryValue(position.Asset, balance)
                    : throw new ScriptFault(
                        call.At, $"the balance of {position.Address} is negative: {position.Asset} {balance}");
            default:
                var place = call.Name == "meta" ? "the whole origin of a variable" : "a statement";
                throw new ScriptFault(call.At, $"{call.Name} can only be {place}");
        }
    }

    private Value ReadMetadata(Call call, string type)
    {
        var arguments = ArgumentsOf(call);
        var (account, key) = (Account(arguments[0]), String(arguments[1]));
        var metadata = workspace.Ledger.MetadataOf(account)
            ?? throw new ScriptFault(call.At, $"the account {account} does not exist", ScriptErrorKind.UnknownAccount);

        return metadata.TryGetValue(key, out var text)
            ? ValueText.ReadOrFail(type, text, $"the metadata {UserText.Quote(key)} of {account}", call.At)
            : throw new ScriptFault(call.At, $"the account {account} has no metadata {UserText.Quote(key)}");
    }
}
