using SagaLedger.Numscript.Evaluation;

namespace SagaLedger.Numscript.Syntax;

// Each node's At is its offset in the source.

/// <param name="Accounts">Every account literal, wherever it stands.</param>
internal sealed record Program(
    ImmutableArray<TextLiteral> Features,
    ImmutableArray<Declaration> Declarations,
    ImmutableArray<Statement> Statements,
    ImmutableArray<Expression> Accounts,
    ImmutableArray<ScriptFault> Doubts,
    bool ReadsLedgerForVariables);

/// <param name="Origin">Null when the value comes with the request.</param>
internal sealed record Declaration(int At, string Type, string Name, Expression? Origin);

internal abstract record Statement(int At);

/// <param name="Amount">A monetary; or, when all is sent, an asset.</param>
internal sealed record Send(int At, Expression Amount, bool IsAll, Source Source, Destination Destination)
    : Statement(At);

internal sealed record Save(int At, Expression Amount, bool IsAll, Expression Account) : Statement(At);

internal sealed record CallStatement(Call Call) : Statement(Call.At);

internal sealed record Print(int At, Expression Value) : Statement(At);

internal sealed record Fail(int At) : Statement(At);

internal abstract record Source(int At);

/// <param name="Limit">With <paramref name="MayOverdraw"/>, null means without limit.</param>
internal sealed record AccountSource(Expression Account, Expression? Colour, bool MayOverdraw, Expression? Limit)
    : Source(Account.At);

internal sealed record ScaledSource(Expression Account, Expression Through) : Source(Account.At);

internal sealed record CappedSource(int At, Expression Cap, Source Inner) : Source(At);

internal sealed record OrderedSource(int At, ImmutableArray<Source> Members) : Source(At);

internal sealed record OneOfSource(int At, ImmutableArray<Source> Branches) : Source(At);

internal sealed record AllottedSource(int At, ImmutableArray<Clause<Source>> Shares) : Source(At);

internal abstract record Destination(int At);

internal sealed record AccountDestination(Expression Account) : Destination(Account.At);

internal sealed record Kept(int At) : Destination(At);

/// <param name="Clauses">The capped ones, and last the one for what remains.</param>
internal sealed record OrderedDestination(int At, ImmutableArray<Clause<Destination>> Clauses, bool IsOneOf)
    : Destination(At);

internal sealed record AllottedDestination(int At, ImmutableArray<Clause<Destination>> Shares) : Destination(At);

/// <param name="Measure">A portion or a cap; null for <c>remaining</c>.</param>
internal sealed record Clause<T>(Expression? Measure, T Target);

internal abstract record Expression(int At);

internal sealed record Constant(int At, Value Value) : Expression(At);

/// <param name="Raw">As written between the quotes.</param>
internal sealed record TextLiteral(int At, string Raw) : Expression(At);

internal sealed record Variable(int At, string Name) : Expression(At);

/// <param name="Segments">A variable's segment begins with its dollar sign.</param>
internal sealed record InterpolatedAccount(int At, ImmutableArray<string> Segments) : Expression(At);

internal sealed record MonetaryLiteral(int At, Expression Asset, Expression Amount) : Expression(At);

internal sealed record Negation(int At, Expression Operand, bool IsOdd) : Expression(At);

/// <summary>
/// Operators of one precedence, applied from the left. It is flat, so that a long sum is not a deep tree.
/// </summary>
internal sealed record Chain(Expression First, ImmutableArray<(Token Operator, Expression Operand)> Steps)
    : Expression(First.At);

internal sealed record Call(int At, string Name, ImmutableArray<Expression> Arguments) : Expression(At);
