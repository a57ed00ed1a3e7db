using System.Text.RegularExpressions;

namespace SagaLedger.Numscript.Syntax;

internal enum TokenKind
{
    Percent,
    Asset,
    Integer,
    Text,
    Variable,
    Account,
    Word,
    Symbol,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, int At)
{
    public override string ToString() => Kind == TokenKind.End ? "the end of the script" : UserText.Quote(Text);
}

/// <summary>Splits a script into tokens, with one token of lookahead.</summary>
internal sealed partial class Lexer
{
    private readonly string source;
    private int position;

    public Lexer(string source)
    {
        (this.source, position) = (source, source.StartsWith('\uFEFF') ? 1 : 0);
        Current = Scan();
    }

    public Token Current { get; private set; }

    public Token Take()
    {
        var taken = Current;
        Current = Scan();
        return taken;
    }

    /// <summary>Whether the next token is this word or symbol.</summary>
    public bool Is(string text) => Current.Text == text;

    public bool TryTake(string text) => Is(text) && Take().Text == text;

    public Token Expect(string text) => Is(text) ? Take() : throw Expected($"\"{text}\"");

    public Token Expect(TokenKind kind, string what) => Current.Kind == kind ? Take() : throw Expected(what);

    public ScriptFault Expected(string what) => ScriptFault.Syntax(Current.At, $"expected {what}, but found {Current}");

    private Token Scan()
    {
        SkipSpaceAndComments();
        if (position == source.Length)
            return new(TokenKind.End, "", source.AsSpan().TrimEnd().Length);

        if (AnyToken().Match(source, position) is not { Success: true } match)
        {
            throw ScriptFault.Syntax(position, source[position] switch
            {
                '"' => "expected a closing quote on this line",
                '@' => "expected an address after @, such as @users:1",
                '$' => "expected a lowercase name after $",
                '.' when position > 0 && char.IsAsciiDigit(source[position - 1]) =>
                    "found \".\", but amounts are whole minor units, such as [USD/2 1250] for 12.50",
                _ => $"expected a word, a value or a bracket, but found {UserText.Quote(CharacterAt(position))}",
            });
        }

        // The pattern's groups are in the order of the kinds.
        var kind = TokenKind.Percent;
        while (!match.Groups[(int)kind + 1].Success)
            kind++;

        position += match.Length;
        return new(kind, match.Value, match.Index);
    }

    private string CharacterAt(int index) => source.Substring(index, char.IsSurrogatePair(source, index) ? 2 : 1);

    private void SkipSpaceAndComments()
    {
        while (position < source.Length)
        {
            var rest = source.AsSpan(position);
            if (char.IsWhiteSpace(rest[0]))
                position++;
            else if (rest.StartsWith("//"))
                position += rest.IndexOfAny('\n', '\r') is >= 0 and var end ? end : rest.Length;
            else if (rest.StartsWith("/*"))
                SkipBlockComment();
            else
                return;
        }
    }

    private void SkipBlockComment()
    {
        var (start, depth) = (position, 0);
        do
        {
            var step = source.AsSpan(position) switch
            {
                [] => throw ScriptFault.Syntax(start, "expected \"*/\" to end this comment"),
                ['/', '*', ..] => 1,
                ['*', '/', ..] => -1,
                _ => 0,
            };

            (depth, position) = (depth + step, position + (step == 0 ? 1 : 2));
        }
        while (depth > 0);
    }

    // Every repetition is atomic, so no input makes it go back over what it has read.
    [GeneratedRegex("""
        \G(?:
          ( (?>[0-9]+) (?:\.(?>[0-9]+))? % )
        | ( (?>[0-9]*) [A-Z] (?>(?:[A-Z0-9_] | /(?=[A-Z0-9]))*) )
        | ( (?>[0-9]+) (?>(?:_[0-9]+)*) )
        | ( " (?>(?:[^"\\\r\n]+ | \\[^\r\n])*) " )
        | ( \$[a-z_] (?>[a-z0-9_]*) )
        | ( @ (?>[a-zA-Z0-9_-]+ | \$[a-z_][a-z0-9_]*) (?>(?: : (?>[a-zA-Z0-9_-]+ | \$[a-z_][a-z0-9_]*) )*) )
        | ( [a-z] (?>[a-z_]*) )
        | ( [-+*/=,\\\#!(){}\[\]] ) )
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex AnyToken();
}
