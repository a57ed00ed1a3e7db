using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace SagaLedger.WebConsole;

/// <summary>
/// Rewrites the amounts in the ledger's messages, which are in minor units. The log keeps a refusal as text alone, so
/// there are no figures to format instead. Only the ledger's own phrases are touched.
/// </summary>
public static partial class MajorUnits
{
    private const string Units = @"(?<units>-?\d+)";
    private const string AssetName = @"(?<asset>[A-Z][A-Z0-9_]*(/\d{1,6})?)";

    /// <param name="movements">Those of the transfer that the message is about, if it names one by its place.</param>
    public static string In(string message, IReadOnlyList<Movement>? movements = null)
    {
        Asset? asset = null;
        return Phrase().Replace(message, phrase =>
        {
            if (phrase.Groups["place"] is { Success: true, Value: var digits })
            {
                var place = int.Parse(digits, CultureInfo.InvariantCulture);
                asset = movements?.ElementAtOrDefault(place)?.Asset;
                var list = phrase.Groups["list"].Value;
                return $"{(list == "" ? "Amount" : $"the {list} amount")} {place + 1}";
            }

            // A later amount of a sentence is in the asset that it named before.
            asset = phrase.Groups["asset"] is { Success: true, Value: var named } ? new(named) : asset;
            return asset is { } known
                ? Display.Money(new(BigInteger.Parse(phrase.Groups["units"].Value, provider: null)), known)
                : phrase.Value;
        });
    }

    /// <returns>The place of the amount that a message objects to, if it names one.</returns>
    public static string? PlaceIn(string message) =>
        Phrase().Match(message).Groups["place"] is { Success: true, Index: < 10, Value: var place } ? place : null;

    [GeneratedRegex(
        @"(a|(?<list>remaining|captured|refunded)A)mounts\[(?<place>\d{1,6})\]:?"
        + $@"|(?<=(has|would be|paid:|since:|again:) ){Units} {AssetName}(?=,| available| from )"
        + $@"|(?<=(may send|may receive|may hold|would hold|, and|less than|room for) ){Units} {AssetName}(?=[ ,.])"
        + $@"|(?<=(funds:|and) ){AssetName} {Units}(?= is (needed|available|left))"
        + $@"|(?<=(end at|floor of|minimum of|maximum of|available and|\]:? is|, but|, not) ){Units}(?=[ ,.)]|$)",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Phrase();
}
