using System.Globalization;

namespace SagaLedger.Hosting.Accounts;

/// <summary>An account's version, as an <c>If-Match</c> header gives it.</summary>
internal static class VersionTag
{
    /// <returns>Null if any version will do.</returns>
    public static int? Parse(string? tag)
    {
        if (tag is null or "" or "*")
            return null;

        // A proxy that compresses an answer marks its tag as weak.
        var digits = tag[(tag.StartsWith("W/", StringComparison.Ordinal) ? 2 : 0)..].Trim('"');
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var version)
            ? version
            : throw new InvalidInputException("If-Match", "must be a version in quotes, such as \"2\"");
    }

    public static InvalidInputException NotApplicable() =>
        new("If-Match", "applies only to update, freeze, unfreeze and close. In a batch, give each its ifVersion");
}
