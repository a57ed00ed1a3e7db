namespace SagaLedger.Core.Accounts;

/// <summary>
/// Selects addresses by segment. An empty segment matches any one segment, so <c>users:</c> matches
/// <c>users:ada</c>; a final <c>...</c> matches any rest, so <c>users:...</c> also matches <c>users:ada:main</c>.
/// </summary>
public sealed class AddressPattern
{
    private const string AnyRest = "...";

    public AddressPattern(string text)
    {
        var segments = text.Split(':');
        Text = text;
        IsPrefix = segments[^1] == AnyRest;
        Segments = [.. IsPrefix ? segments[..^1] : segments];
    }

    public string Text { get; }

    public ImmutableArray<string> Segments { get; }

    public bool IsPrefix { get; }

    public bool IsExact => !IsPrefix && !Segments.Contains("");

    /// <summary>Checks a pattern that will be stored, where one that can match nothing is a mistake.</summary>
    public static AddressPattern Parse(string? text, string field)
    {
        var pattern = new AddressPattern(UserText.Check(text ?? "", field, Limits.AddressBytes));
        var bad = pattern.Segments.FirstOrDefault(segment => segment != "" && !Address.IsValid(segment));
        if (pattern.Text == "" || bad is not null)
        {
            throw new InvalidInputException(
                field,
                $"{UserText.Quote(pattern.Text)} is not an address pattern such as users: or users:..."
                + Address.DescribeFlaw(bad ?? ""));
        }

        return pattern;
    }

    public bool Matches(Address address)
    {
        var index = 0;
        foreach (var range in address.Text.AsSpan().Split(':'))
        {
            if (index == Segments.Length)
                return IsPrefix;

            var expected = Segments[index++];
            if (expected != "" && !address.Text.AsSpan(range).SequenceEqual(expected))
                return false;
        }

        return index == Segments.Length;
    }
}
