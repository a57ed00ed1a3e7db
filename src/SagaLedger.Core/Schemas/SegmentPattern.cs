using System.Text.RegularExpressions;

namespace SagaLedger.Core.Schemas;

/// <summary>A chart's RE2 expressions, matched in linear time. Segments are ASCII, so few spellings differ.</summary>
public static partial class SegmentPattern
{
    private static readonly Dictionary<string, string> Classes = new()
    {
        ["alnum"] = "0-9A-Za-z",
        ["alpha"] = "A-Za-z",
        ["ascii"] = @"\x00-\x7F",
        ["blank"] = @"\t ",
        ["cntrl"] = @"\x00-\x1F\x7F",
        ["digit"] = "0-9",
        ["graph"] = "!-~",
        ["lower"] = "a-z",
        ["print"] = " -~",
        ["punct"] = @"!-/:-@\[-`{-~",
        ["space"] = @"\s",
        ["upper"] = "A-Z",
        ["word"] = @"\w",
        ["xdigit"] = "0-9A-Fa-f",
    };

    public static Regex? TryCompile(string text, out string? problem)
    {
        try
        {
            problem = null;

            // No character beyond ASCII is in any segment, so one stands for them all. The matcher's size grows
            // steeply with the number of different characters.
            var translated = BeyondAscii().Replace(
                Spellings().Replace(text, Translate), found => found.Groups["ascii"].Success ? found.Value : "é");
            return new(translated, RegexOptions.NonBacktracking | RegexOptions.CultureInvariant);
        }
        catch (RegexParseException bad)
        {
            problem = $"is not a regular expression ({bad.Error})";
        }
        catch (NotSupportedException)
        {
            problem = "cannot be matched in linear time: it looks around, refers back, or repeats too much";
        }

        return null;
    }

    private static string Translate(Match found) => found.Value switch
    {
        "(?P<" => "(?<",
        @"\_" => "_",
        @"\p{Latin}" or @"\P{Latin}" => $"{found.Value[..2]}{{L}}",
        _ when found.Groups["code"] is { Success: true } code => $@"\u{code.Value.PadLeft(4, '0')}",

        // Greed decides how much matches, never whether.
        _ when found.Groups["flags"].Success => found.Value == "(?U)" ? "" : found.Value.Replace("U", ""),
        _ when found.Groups["others"] is { Success: true } name => OthersThan(name.Value) ?? found.Value,
        _ when found.Groups["quoted"] is { Success: true } quoted => Regex.Escape(quoted.Value),
        _ when found.Groups["letter"] is { Success: true } letter => $"{found.Value[..2]}{{{letter.Value}}}",
        _ => Classes.GetValueOrDefault(found.Groups["class"].Value, found.Value),
    };

    private static string? OthersThan(string name) => Classes.TryGetValue(name, out var members)
        ? string.Concat(
            from code in Enumerable.Range(0, 256)
            where !Regex.IsMatch($"{(char)code}", $"[{members}]")
            select $@"\x{code:X2}")
        : null;

    [GeneratedRegex("""
        \\Q(?<quoted>.*?)(\\E|\z) | \\[pP](?<letter>[A-Z]) | \\[pP]\{Latin} | \\x\{(?<code>[0-9A-Fa-f]{1,4})} | \\.
        | \(\?P< | \(\?(?<flags>[ims]*U[ims]*)[:)] | \[:(?<class>[a-z]+):\] | \[:\^(?<others>[a-z]+):\]
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Spellings();

    [GeneratedRegex("""
        \\u(?!00[0-7])[0-9A-Fa-f]{4} | \\x[89A-Fa-f][0-9A-Fa-f] | \\[23][0-7]{2}
        | (?<ascii>\\[\x00-\x7F]) | \\?[^\x00-\x7F]
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex BeyondAscii();
}
