using System.Numerics;
using System.Text.Json;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>Reads values from text: a request's variables, and stored metadata.</summary>
internal static class ValueText
{
    // Nothing but a string is this long, so longer texts need not be looked at.
    private const int LongestValue = 2 * Limits.AddressBytes;

    private static readonly Dictionary<string, string> Examples = new()
    {
        ["number"] = "a whole number such as 7",
        ["string"] = "any text",
        ["account"] = "an account such as users:7",
        ["asset"] = "an asset such as USD/2",
        ["monetary"] = "a monetary in whole minor units, such as USD/2 1250 for 12.50",
        ["portion"] = "a portion from 0 to 1, such as 3/8 or 37.5%",
    };

    public static bool IsType(string name) => Examples.ContainsKey(name);

    public static Value ReadOrFail(string type, string text, string what, int at) => !IsType(type)
        ? throw new ScriptFault(at, $"there is no type {UserText.Quote(type)}")
        : Read(type, text)
            ?? throw new ScriptFault(
                at,
                $"{what} is {UserText.Quote(text)}, which is not valid{Flaw(type, text)}; expected {Examples[type]}");

    /// <summary>A request's variable may spell a whole number as its serializer did: 1250.0, or 1.25e3.</summary>
    public static Value ReadVariable(string type, string text, string what, int at) =>
        Read(type, InDigits(type, text)) is { } value && IsType(type) ? value : ReadOrFail(type, text, what, at);

    public static Value? Read(string type, string text) => type switch
    {
        "string" => new StringValue(text),
        _ when text.Length > LongestValue => null,
        "number" => ReadNumber(text) is { } number ? new NumberValue(number) : null,
        "account" => Address.IsValid(text) ? new AccountValue(new(text)) : null,
        "asset" => Asset.IsValid(text) ? new AssetValue(new(text)) : null,
        "monetary" =>
            text.Split(' ') is [var asset, var digits] && Asset.IsValid(asset) && ReadNumber(digits) is { } amount
            ? new MonetaryValue(new(asset), amount)
            : null,
        _ => (ReadPercent(text) ?? ReadFraction(text)) is { IsAShare: true } portion ? portion : null,
    };

    public static PortionValue? ReadPercent(string text)
    {
        if (text is not [.. var number, '%'] || number.Split('.') is not { Length: <= 2 } parts
            || parts.Any(IsNotDigits))
            return null;

        var decimals = parts.ElementAtOrDefault(1)?.Length ?? 0;
        return decimals <= Limits.AmountDigits && ReadNumber(string.Concat(parts)) is { } scaled
            ? new(scaled.Units, 100 * BigInteger.Pow(10, decimals))
            : null;
    }

    /// <summary>Decodes the escapes that the machine runtime knows, which are JSON's.</summary>
    public static string Unescape(string raw, int at)
    {
        try
        {
            return raw.Contains('\\', StringComparison.Ordinal)
                ? JsonElement.Parse($"\"{raw.Replace("\t", "\\t", StringComparison.Ordinal)}\"").GetString()!
                : raw;
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new ScriptFault(at, "expected only the escapes \\\", \\\\, \\n, \\t and \\uXXXX in this string");
        }
    }

    private static string InDigits(string type, string text) => type switch
    {
        "number" when Amount.TryParseWhole(text) is { } number => number.ToString(),
        "monetary" when text.Split(' ', 3) is [var asset, var spelled]
            && !LooksLikeMajorUnits(new(asset), spelled)
            && Amount.TryParseWhole(spelled) is { } amount => $"{asset} {amount}",
        _ => text,
    };

    // Whoever writes USD/2 12.00 hardly means twelve cents.
    private static bool LooksLikeMajorUnits(Asset asset, string amount) =>
        amount.Split('.') is [_, var decimals] && decimals.Length == asset.Scale && !IsNotDigits(decimals);

    private static string Flaw(string type, string text) => type switch
    {
        "account" => Address.DescribeFlaw(text),
        "asset" => Asset.DescribeFlaw(text),
        "monetary" => Asset.DescribeFlaw(text.Split(' ', 2)[0]),
        _ => "",
    };

    private static PortionValue? ReadFraction(string text)
    {
        if (text.Split('/') is not [var left, var right])
            return null;

        var (above, below) = (left.EndsWith(' ') ? left[..^1] : left, right.StartsWith(' ') ? right[1..] : right);
        return !IsNotDigits(above) && !IsNotDigits(below) && ReadNumber(above) is { } n
            && ReadNumber(below) is { IsZero: false } d
            ? new(n.Units, d.Units)
            : null;
    }

    private static Amount? ReadNumber(string text) =>
        Amount.TryParse(text is ['+', not '-', ..] ? text[1..] : text) is { IsWithinLimit: true } number
            ? number
            : null;

    private static bool IsNotDigits(string text) => text == "" || !text.All(char.IsAsciiDigit);
}
