using SagaLedger.Numscript.Evaluation;

namespace SagaLedger.Numscript.Syntax;

/// <summary>Parses statements, sources and destinations. It never goes back, so its time is linear.</summary>
internal sealed class Parser
{
    private readonly Lexer tokens;
    private readonly ExpressionParser expressions;

    public Parser(string source) => expressions = new(tokens = new(source));

    public Program ParseProgram()
    {
        var features = tokens.Is("#") ? ParseHeader() : [];
        var declarations = tokens.TryTake("vars") ? ParseBlock(expressions.ParseDeclaration) : [];
        var statements = ImmutableArray.CreateBuilder<Statement>();
        while (tokens.Current.Kind != TokenKind.End)
            statements.Add(ParseStatement());

        return new(
            features,
            declarations,
            statements.DrainToImmutable(),
            [.. expressions.Accounts],
            [.. expressions.Doubts],
            expressions.ReadsLedgerForVariables);
    }

    private ImmutableArray<TextLiteral> ParseHeader()
    {
        List<TextLiteral> features = [];
        ExpectAll("#", "!", "[", "feature", "(");
        while (features.Count == 0 ? !tokens.Is(")") : tokens.TryTake(","))
        {
            var name = tokens.Expect(TokenKind.Text, "a feature's name in quotes");
            features.Add(new(name.At, name.Text[1..^1]));
            var feature = features[^1].Raw;
            expressions.Doubt(Evaluator.IsFeature(feature), name.At, $"there is no feature {UserText.Quote(feature)}");
        }

        ExpectAll(")", "]");
        return [.. features];
    }

    private Statement ParseStatement()
    {
        var at = tokens.Current.At;
        if (tokens.TryTake("send"))
            return ParseSend(at);

        if (tokens.TryTake("save"))
        {
            var (amount, isAll) = expressions.ParseAmount();
            tokens.Expect("from");
            return new Save(at, amount, isAll, expressions.Parse());
        }

        var name = expressions.IsAtName ? tokens.Take() : throw tokens.Expected("\"send\", \"save\" or a call");
        return name.Text switch
        {
            "fail" => new Fail(at),
            "print" => new Print(at, expressions.Parse()),
            _ when tokens.Is("(") => new CallStatement(expressions.ParseCall(name)),
            _ => throw ScriptFault.Syntax(at, $"expected \"send\", \"save\" or a call, but found {name}"),
        };
    }

    private Send ParseSend(int at)
    {
        var (amount, isAll) = expressions.ParseAmount();
        tokens.Expect("(");
        var first = tokens.Is("destination") ? Side("destination", ParseDestination) : null;
        var source = Side("source", ParseSource);
        var destination = first ?? Side("destination", ParseDestination);
        tokens.Expect(")");
        return new(at, amount, isAll, source, destination);

        T Side<T>(string name, Func<T> parse)
        {
            ExpectAll(name, "=");
            return parse();
        }
    }

    private Source ParseSource()
    {
        var at = tokens.Current.At;
        if (tokens.TryTake("max"))
        {
            var cap = expressions.Parse();
            tokens.Expect("from");
            return new CappedSource(at, cap, expressions.Nested(ParseSource));
        }

        if (tokens.TryTake("oneof"))
        {
            tokens.Expect("{");
            return new OneOfSource(at, expressions.Nested(() => FinishBlock(ParseSource(), ParseSource)));
        }

        return tokens.TryTake("{")
            ? expressions.Nested(() => FinishSourceBlock(at))
            : FinishAccountSource(expressions.Parse());
    }

    // A list and an allotment begin alike. The word after the first expression tells them apart.
    private Source FinishSourceBlock(int at)
    {
        if (tokens.TryTake("}"))
            return new OrderedSource(at, []);

        if (tokens.Is("{") || tokens.Is("max") || tokens.Is("oneof"))
            return new OrderedSource(at, FinishBlock(ParseSource(), ParseSource));

        var first = ParseShare();
        return first is not null && !tokens.Is("from")
            ? new OrderedSource(at, FinishBlock(FinishAccountSource(first), ParseSource))
            : new AllottedSource(at, FinishBlock(FinishShare(first), () => FinishShare(ParseShare())));

        Clause<Source> FinishShare(Expression? portion)
        {
            tokens.Expect("from");
            return new(portion, ParseSource());
        }
    }

    private Source FinishAccountSource(Expression account)
    {
        if (tokens.TryTake("with"))
        {
            ExpectAll("scaling", "through");
            return new ScaledSource(account, expressions.Parse());
        }

        var colour = tokens.TryTake("\\") ? expressions.Parse() : null;
        if (!tokens.TryTake("allowing"))
            return new AccountSource(account, colour, MayOverdraw: false, Limit: null);

        var isBounded = !tokens.TryTake("unbounded");
        if (!tokens.TryTake("overdraft"))
            throw tokens.Expected("\"overdraft up to\" or \"unbounded overdraft\"");

        ExpectAll(isBounded ? ["up", "to"] : []);
        return new AccountSource(account, colour, MayOverdraw: true, isBounded ? expressions.Parse() : null);
    }

    private Destination ParseDestination()
    {
        var (at, isOneOf) = (tokens.Current.At, tokens.TryTake("oneof"));
        if (!isOneOf && !tokens.Is("{"))
            return new AccountDestination(expressions.Parse());

        tokens.Expect("{");
        return expressions.Nested<Destination>(() => isOneOf || tokens.Is("max")
            ? new OrderedDestination(at, FinishCappedClauses(), isOneOf)
            : new AllottedDestination(at, FinishBlock(Share(), Share)));

        Clause<Destination> Share() => new(ParseShare(), ParseTarget());
    }

    private ImmutableArray<Clause<Destination>> FinishCappedClauses()
    {
        List<Clause<Destination>> clauses = [];
        while (tokens.TryTake("max"))
            clauses.Add(new(expressions.Parse(), ParseTarget()));

        clauses.Add(
            tokens.TryTake("remaining") ? new(null, ParseTarget()) : throw tokens.Expected("\"max\" or \"remaining\""));
        tokens.Expect("}");
        return [.. clauses];
    }

    private Expression? ParseShare() => tokens.TryTake("remaining") ? null : expressions.Parse();

    private Destination ParseTarget() => tokens.Is("kept") ? new Kept(tokens.Take().At)
        : tokens.TryTake("to") ? ParseDestination()
        : throw tokens.Expected("\"to\" or \"kept\"");

    private ImmutableArray<T> ParseBlock<T>(Func<T> parseItem)
    {
        tokens.Expect("{");
        return tokens.TryTake("}") ? [] : FinishBlock(parseItem(), parseItem);
    }

    private ImmutableArray<T> FinishBlock<T>(T first, Func<T> parseItem)
    {
        List<T> items = [first];
        while (!tokens.TryTake("}"))
        {
            var isUnclosed = tokens.Current.Kind == TokenKind.End || tokens.Is(")") || tokens.Is("destination");
            items.Add(isUnclosed ? throw tokens.Expected("\"}\"") : parseItem());
        }

        return [.. items];
    }

    private void ExpectAll(params ReadOnlySpan<string> texts)
    {
        foreach (var text in texts)
            tokens.Expect(text);
    }
}
