using SagaLedger.Numscript.Evaluation;

namespace SagaLedger.Numscript.Syntax;

/// <summary>
/// Parses expressions, and notes on the way the accounts, the doubtful names and the reads of the ledger.
/// </summary>
internal sealed class ExpressionParser(Lexer tokens)
{
    private const string AValue = "a value, such as [USD/2 100], @account or $variable";
    private const int MostDoubts = 20;

    private static readonly HashSet<string> Reserved =
    [
        "feature", "vars", "send", "source", "destination", "save", "from", "allowing", "with", "scaling", "through",
        "max", "oneof", "unbounded", "up", "to", "remaining", "kept",
    ];

    // For each variable, how many reads of the ledger must follow each other before its value is known.
    private readonly Dictionary<string, int> readsBefore = [];
    private int nesting;
    private int reads;

    public List<Expression> Accounts { get; } = [];

    public List<ScriptFault> Doubts { get; } = [];

    public bool ReadsLedgerForVariables { get; private set; }

    public bool IsAtName => tokens.Current.Kind == TokenKind.Word && !Reserved.Contains(tokens.Current.Text);

    public Expression Parse() => ParseChain(ParseRatio, "+", "-");

    public Declaration ParseDeclaration()
    {
        var type = IsAtName ? tokens.Take() : throw tokens.Expected("a type, such as account or monetary, or \"}\"");
        var name = tokens.Expect(TokenKind.Variable, "a variable, such as $amount").Text[1..];
        reads = 0;
        var origin = tokens.TryTake("=") ? Parse() : null;
        if (reads > Limits.Nesting)
            throw ScriptFault.Syntax(
                type.At, $"reads of the ledger depend on each other beyond the limit of {Limits.Nesting}");

        readsBefore[name] = reads;
        ReadsLedgerForVariables |= reads > 0;
        Doubt(ValueText.IsType(type.Text), type.At, $"there is no type {type}");
        return new(type.At, type.Text, name, origin);
    }

    /// <summary>Parses a monetary, or <c>[ASSET *]</c>.</summary>
    public (Expression Amount, bool IsAll) ParseAmount()
    {
        if (!tokens.Is("["))
            return (Parse(), false);

        var (at, asset) = (tokens.Take().At, Nested(ParseSigned));
        if (!tokens.TryTake("*"))
            return (ParseChain(ParseRatio, "+", "-", FinishMonetary(at, asset)), false);

        tokens.Expect("]");
        return (asset, true);
    }

    public Call ParseCall(Token name)
    {
        var arguments = ImmutableArray.CreateBuilder<Expression>();
        var readsOutside = reads;
        reads = 0;
        tokens.Expect("(");
        while (!tokens.TryTake(")"))
        {
            if (arguments.Count > 0 && !tokens.TryTake(","))
                throw tokens.Expected("\",\" or \")\"");

            arguments.Add(Nested(Parse));
        }

        reads = Math.Max(readsOutside, reads + (name.Text is "meta" or "balance" or "overdraft" ? 1 : 0));
        Doubt(Expressions.IsFunction(name.Text), name.At, $"there is no function {name}");
        return new(name.At, name.Text, arguments.DrainToImmutable());
    }

    /// <summary>Every recursion of the grammar goes through here, which is what keeps the stack shallow.</summary>
    public T Nested<T>(Func<T> parse)
    {
        if (++nesting > Limits.Nesting)
            throw ScriptFault.Syntax(
                tokens.Current.At, $"the script is nested deeper than the limit of {Limits.Nesting}");

        var parsed = parse();
        nesting--;
        return parsed;
    }

    public void Doubt(bool isFine, int at, string problem)
    {
        if (!isFine && Doubts.Count < MostDoubts)
            Doubts.Add(new(at, problem));
    }

    private Expression ParseRatio() => ParseChain(ParseSigned, "/", "/");

    private Expression ParseChain(Func<Expression> operand, string one, string other, Expression? first = null)
    {
        first ??= operand();
        var steps = ImmutableArray.CreateBuilder<(Token, Expression)>(0);
        while (tokens.Is(one) || tokens.Is(other))
            steps.Add((tokens.Take(), operand()));

        return steps.Count == 0 ? first : new Chain(first, steps.DrainToImmutable());
    }

    private Expression ParseSigned()
    {
        var (at, minuses) = (tokens.Current.At, 0);
        while (tokens.TryTake("-"))
            minuses++;

        return minuses == 0 ? ParseAtom() : new Negation(at, ParseAtom(), IsOdd: minuses % 2 == 1);
    }

    private Expression ParseAtom()
    {
        if (IsAtName)
            return ParseCall(tokens.Take());

        if (tokens.Current.Kind is TokenKind.Word or TokenKind.End or TokenKind.Symbol && !tokens.Is("(")
            && !tokens.Is("["))
            throw tokens.Expected(AValue);

        var (kind, text, at) = tokens.Take();
        return kind switch
        {
            TokenKind.Integer => Literal("number", text.Replace("_", "", StringComparison.Ordinal), at),
            TokenKind.Percent => new Constant(at, ValueText.ReadPercent(text) ?? throw TooLong(at)),
            TokenKind.Asset => text.Length <= 64 ? new Constant(at, new AssetValue(new(text))) : throw TooLong(at),
            TokenKind.Text => new TextLiteral(at, text[1..^1]),
            TokenKind.Variable => new Variable(at, Use(text, at)),
            TokenKind.Account => ParseAccount(text[1..], at),

            // The asset is a single operand, so the minus in [CHF -7] is the amount's sign.
            _ when text == "[" => FinishMonetary(at, Nested(ParseSigned)),
            _ => FinishParentheses(Nested(Parse)),
        };
    }

    private static Constant Literal(string type, string text, int at) =>
        new(at, ValueText.Read(type, text) ?? throw TooLong(at));

    private static ScriptFault TooLong(int at) => ScriptFault.Syntax(
        at,
        $"this passes the limit of {Limits.AmountDigits} digits in a number, or {Limits.AddressBytes.Grouped()} bytes "
        + "in an address");

    private MonetaryLiteral FinishMonetary(int at, Expression asset)
    {
        var amount = Nested(Parse);
        tokens.Expect("]");
        return new(at, asset, amount);
    }

    private Expression FinishParentheses(Expression inner)
    {
        tokens.Expect(")");
        return inner;
    }

    private Expression ParseAccount(string text, int at)
    {
        var segments = text.Split(':');
        foreach (var segment in segments.Where(segment => segment[0] == '$'))
            Use(segment, at);

        Accounts.Add(text.Contains('$', StringComparison.Ordinal)
            ? new InterpolatedAccount(at, [.. segments])
            : Literal("account", text, at));
        return Accounts[^1];
    }

    private string Use(string variable, int at)
    {
        var isDeclared = readsBefore.TryGetValue(variable[1..], out var needed);
        reads = Math.Max(reads, needed);
        Doubt(isDeclared, at, $"the variable {UserText.Quote(variable)} is not declared");
        return variable[1..];
    }
}
