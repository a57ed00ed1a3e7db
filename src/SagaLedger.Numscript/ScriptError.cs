namespace SagaLedger.Numscript;

public enum ScriptErrorKind
{
    Syntax,
    MissingFunds,
    NegativeAmount,
    UnknownAccount,
    Evaluation,
}

/// <param name="Line">From 1, as is the column.</param>
/// <param name="Excerpt">The offending line, and under it a caret.</param>
public sealed record ScriptError(ScriptErrorKind Kind, string Problem, int Line, int Column, string Excerpt)
{
    public override string ToString() => $"line {Line}, column {Column}: {Problem}\n{Excerpt}";
}

/// <summary>Unwinds the parser or the evaluator. It never leaves this library.</summary>
internal sealed class ScriptFault(int offset, string problem, ScriptErrorKind kind = ScriptErrorKind.Evaluation)
    : Exception(problem)
{
    private const int Context = 60;

    public static ScriptFault Syntax(int offset, string problem) => new(offset, problem, ScriptErrorKind.Syntax);

    public ScriptError Locate(string source)
    {
        var before = source.AsSpan(0, offset);
        var start = before.LastIndexOfAny('\n', '\r') + 1;
        var end = source.AsSpan(offset).IndexOfAny('\n', '\r') is >= 0 and var rest ? offset + rest : source.Length;
        var line = 1 + before.Count('\n') + before.Count('\r') - before.Count("\r\n");

        var lead = Printable(source[Math.Max(start, offset - Context)..offset]);
        var tail = Printable(source[offset..Math.Min(end, offset + Context)]);
        return new(kind, Message, line, offset - start + 1, $"{lead}{tail}\n{new string(' ', lead.Length)}^");
    }

    // Going through runes also mends a surrogate pair that the cut has split.
    private static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => System.Text.Rune.IsControl(rune) ? " " : rune.ToString()));
}
