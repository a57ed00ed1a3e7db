using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SagaLedger.Core.Accounts;

/// <summary>An account's name: segments joined by colons, such as <c>users:ada</c>.</summary>
[JsonConverter(typeof(AddressConverter))]
[SuppressMessage("Design", "CA1036", Justification = "Addresses are sorted, but one is not less than another.")]
public readonly partial record struct Address(string Text) : IComparable<Address>
{
    private static readonly SearchValues<char> Allowed =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-:");

    /// <summary>Everything outside the ledger. It appears on first use and has no floor.</summary>
    public static Address World { get; } = new("world");

    public static bool IsValid(string text) => text.Length <= Limits.AddressBytes && Form().IsMatch(text);

    public static Address Parse(string? text, string field)
    {
        if (text is null)
            throw new InvalidInputException(field, "is required");

        if (IsValid(text))
            return new(text);

        UserText.Check(text, field, Limits.AddressBytes);
        throw new InvalidInputException(
            field,
            $"{UserText.Quote(text)} is not an address{DescribeFlaw(text)}; "
            + "join ASCII letters, digits, _ and - with colons");
    }

    /// <returns>A clause that names a character which no address has, or a colon out of place, or nothing.</returns>
    public static string DescribeFlaw(string text) => StrayCharacter.Clause(text, Allowed) switch
    {
        "" when text is [':', ..] or [.., ':'] || text.Contains("::", StringComparison.Ordinal) =>
            ", as it has an empty segment beside a \":\"",
        var clause => clause,
    };

    public int CompareTo(Address other) => UserText.Utf8Order.Compare(Text, other.Text);

    public override string ToString() => Text;

    [GeneratedRegex(@"^[a-zA-Z0-9_-]+(?::[a-zA-Z0-9_-]+)*\z")]
    private static partial Regex Form();
}
