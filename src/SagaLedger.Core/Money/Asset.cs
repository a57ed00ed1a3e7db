using System.Buffers;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SagaLedger.Core.Money;

/// <summary>What is counted, such as <c>USD/2</c>: a code and, after the slash, its number of decimals.</summary>
[JsonConverter(typeof(AssetConverter))]
public readonly partial record struct Asset(string Text)
{
    private static readonly SearchValues<char> Allowed = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_/");

    /// <summary>What stands before the slash.</summary>
    public string Code => Text.Split('/')[0];

    /// <summary>How many of an amount's digits are decimals.</summary>
    public int Scale => Text.Split('/') is [_, var digits] && int.TryParse(digits, out var scale) ? scale : 0;

    public static bool IsValid(string text) => Form().IsMatch(text);

    public static Asset Parse(string? text, string field)
    {
        if (text is null)
            throw new InvalidInputException(field, "is required");

        return IsValid(text) ? new(text) : throw new InvalidInputException(
            field,
            $"{UserText.Quote(text)} is not an asset{DescribeFlaw(text)}; "
            + "write capitals and an optional scale, such as USD/2");
    }

    /// <returns>A clause that names a character which no asset has, or nothing.</returns>
    public static string DescribeFlaw(string text) => StrayCharacter.Clause(text, Allowed);

    public override string ToString() => Text;

    [GeneratedRegex(@"^[A-Z][A-Z0-9]{0,16}(?:_[A-Z]{1,16})?(?:/[0-9]{1,6})?\z")]
    private static partial Regex Form();
}
