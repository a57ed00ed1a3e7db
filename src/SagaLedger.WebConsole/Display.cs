using System.Globalization;
using System.Numerics;

namespace SagaLedger.WebConsole;

/// <summary>Values as people write them. Amounts never pass through a floating-point number.</summary>
public static class Display
{
    private const int MostDecimals = 300;

    /// <summary><c>USD/2</c> 123456 is 1,234.56 USD.</summary>
    public static string Money(Amount amount, Asset asset) => $"{Number(amount, asset)} {asset.Code}";

    public static string Number(Amount amount, Asset asset, bool grouped = true)
    {
        if (asset.Scale > MostDecimals)
            return $"{amount}e-{asset.Scale}";

        var digits = BigInteger.Abs(amount.Units).ToString(CultureInfo.InvariantCulture).PadLeft(asset.Scale + 1, '0');
        var (whole, fraction) = (digits[..^asset.Scale], digits[^asset.Scale..]);
        var groups = whole.Reverse().Chunk(grouped ? 3 : whole.Length).Select(group => string.Concat(group.Reverse()))
            .Reverse();
        return $"{(amount.IsNegative ? "-" : "")}{string.Join(',', groups)}{(fraction == "" ? "" : ".")}{fraction}";
    }

    /// <summary>Reads an amount as <see cref="Number"/> writes it.</summary>
    public static Amount ParseNumber(string text, Asset asset, string field)
    {
        var parts = text.Trim().Split('.');
        var fraction = parts.ElementAtOrDefault(1) ?? "";
        var isPlain = parts.Length <= 2 && fraction.Length <= asset.Scale
            && !text.Contains('-', StringComparison.Ordinal);
        return (isPlain && parts[0] != "" ? Amount.TryParse(parts[0] + fraction.PadRight(asset.Scale, '0')) : null)
            ?? throw new InvalidInputException(
                field, $"write a number such as {Number(1250, asset, grouped: false)}, without separators");
    }

    public static string Time(DateTime time) => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    public static string Policy(Policy policy) =>
        policy.Type == PolicyType.CappedOverdraft
            ? $"CappedOverdraft, floor {policy.Floor} minor units"
                + string.Concat(policy.Floors?.Select(own => $", or {Money(own.Floor, own.Asset)}") ?? [])
            : $"{policy.Type}";

    /// <summary>What a version changed from the one before.</summary>
    public static IEnumerable<string> Changes(Account? before, Account after)
    {
        if (before is null)
            return [$"Opened as {Policy(after.Policy)}, in the book {after.Book}"];

        var (old, now) = (before.Metadata.With(before.BinaryMetadata), after.Metadata.With(after.BinaryMetadata));
        string?[] changes =
        [
            .. AccountFlagNames.Of(after.Flags & ~before.Flags).Select(flag => $"Set {flag}"),
            .. AccountFlagNames.Of(before.Flags & ~after.Flags).Select(flag => $"Cleared {flag}"),
            before.Policy == after.Policy ? null : $"Policy changed to {Policy(after.Policy)}",
            before.Assets == after.Assets ? null
                : after.Assets is { Only: var only } ? $"Limited to {string.Join(", ", only)}" : "Open to any asset",
            before.UserData == after.UserData
                ? null
                : $"User data changed to {after.UserData.U128}, {after.UserData.U64}, {after.UserData.U32}",
            .. now.Except(old).Select(pair => $"Metadata {pair.Key} set to {UserText.Quote(pair.Value)}"),
            .. old.Keys.Except(now.Keys).Select(key => $"Metadata {key} removed"),
        ];

        return changes.OfType<string>().DefaultIfEmpty("Nothing changed");
    }
}
