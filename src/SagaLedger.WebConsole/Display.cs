using System.Globalization;
using System.Numerics;

namespace SagaLedger.WebConsole;

/// <summary>Values as people write them. Amounts never pass through a floating-point number.</summary>
public static class Display
{
    private const int MostDecimals = 300;

    /// <summary><c>USD/2</c> 123456 is 1,234.56 USD/2. The scale stays, since USD/6 is another asset.</summary>
    public static string Money(Amount amount, Asset asset) => $"{Number(amount, asset)} {asset}";

    /// <summary>What some movements come to in each asset.</summary>
    public static IEnumerable<(Asset Asset, Amount Amount)> Totals(IEnumerable<Movement> movements) => movements
        .AggregateBy(movement => movement.Asset, Amount.Zero, (sum, movement) => sum + movement.Amount)
        .Select(total => (total.Key, total.Value));

    public static string Sum(IEnumerable<Movement> movements) =>
        Some([.. Totals(movements).Select(total => Money(total.Amount, total.Asset))], most: 3, none: "nothing");

    /// <summary>The first few of some texts, and how many more there are.</summary>
    public static string Some(IReadOnlyList<string> texts, int most, string none = "–") => texts.Count == 0
        ? none
        : string.Join(", ", texts.Take(most)) + (texts.Count > most ? $" and {texts.Count - most} more" : "");

    /// <summary>When a log entry was written, by whom, and why.</summary>
    public static string Provenance(LogEntry entry) => $"at {Time(entry.Date)}"
        + (entry.Signature?.Actor is { } actor ? $" by {actor}" : "")
        + (entry.Signature?.Reason is { } reason ? $", with the reason “{reason}”" : "");

    public static Movement ToMovement(Client.Movement leg) =>
        new(new(leg.Source), new(leg.Destination), new(leg.Asset), new(leg.Amount));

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
                field,
                $"write a number such as {Number(1250, asset, grouped: false)}, with no commas or spaces "
                + $"and at most {asset.Scale} decimals");
    }

    public static string Time(DateTime time) => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    /// <param name="assets">The account's assets, in which a floor for all assets is written out.</param>
    public static string Policy(Policy policy, IEnumerable<Asset> assets)
    {
        if (policy.Type != PolicyType.CappedOverdraft)
            return $"{policy.Type}";

        var floors = (policy.Floors?.Select(own => own.Asset) ?? []).Union(assets)
            .Select(asset => Money(policy.LowestBalance(asset) ?? 0, asset)).ToList();
        return floors is []
            ? $"CappedOverdraft, with a floor of {policy.Floor} of any asset's smallest unit"
            : $"CappedOverdraft, with a floor of {Some(floors, most: 20)}";
    }

    /// <summary>What a version changed from the one before.</summary>
    public static IEnumerable<string> Changes(Account? before, Account after, IEnumerable<Asset> assets)
    {
        if (before is null)
        {
            return LimitWording.Changes(before: null, after.Limits)
                .Prepend($"Opened as {Policy(after.Policy, assets)}, in the book {after.Book}");
        }

        var (old, now) = (before.Metadata.With(before.BinaryMetadata), after.Metadata.With(after.BinaryMetadata));
        string?[] changes =
        [
            .. AccountFlagNames.Of(after.Flags & ~before.Flags).Select(flag => $"Set {flag}"),
            .. AccountFlagNames.Of(before.Flags & ~after.Flags).Select(flag => $"Cleared {flag}"),
            before.Policy == after.Policy ? null : $"Policy changed to {Policy(after.Policy, assets)}",
            before.Assets == after.Assets ? null
                : after.Assets is { Only: var only } ? $"Limited to {string.Join(", ", only)}" : "Open to any asset",
            before.UserData == after.UserData
                ? null
                : $"User data changed to {after.UserData.U128}, {after.UserData.U64}, {after.UserData.U32}",
            .. LimitWording.Changes(before.Limits, after.Limits),
            .. now.Except(old).Select(pair => $"Metadata {pair.Key} set to {UserText.Quote(pair.Value)}"),
            .. old.Keys.Except(now.Keys).Select(key => $"Metadata {key} removed"),
        ];

        return changes.OfType<string>().DefaultIfEmpty("Nothing changed");
    }
}
