using System.Globalization;
using System.Text.RegularExpressions;

namespace SagaLedger.Hosting.Input;

/// <summary>A duration as Go writes it, such as <c>720h</c> or <c>1m30s</c>.</summary>
internal static partial class GoDuration
{
    public const string Expected = "must be a duration such as 30s, 5m or 720h";

    public static TimeSpan Parse(string text) => TryParse(text) ?? throw new InvalidInputException(Expected);

    public static TimeSpan? TryParse(string text)
    {
        if (Form().Match(text == "0" ? "0s" : text) is not { Success: true, Groups: var groups })
            return null;

        var milliseconds = groups["count"].Captures.Zip(groups["unit"].Captures, (count, unit) =>
            double.Parse(count.Value, CultureInfo.InvariantCulture) * unit.Value switch
            {
                "h" => 3_600_000,
                "m" => 60_000,
                "s" => 1_000,
                "ms" => 1,
                "ns" => 1e-6,
                _ => 1e-3,
            });

        return TimeSpan.FromMilliseconds(milliseconds.Sum());
    }

    [GeneratedRegex(@"^((?<count>[0-9]{1,7}(\.[0-9]+)?)(?<unit>ns|us|µs|ms|h|m|s)){1,4}\z")]
    private static partial Regex Form();
}
