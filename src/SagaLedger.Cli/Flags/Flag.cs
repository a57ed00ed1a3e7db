using System.Globalization;
using System.Text.RegularExpressions;

namespace SagaLedger.Cli.Flags;

/// <summary>A setting that comes from the command line, else from its variable, else from its default.</summary>
internal sealed class Flag<T>(Option option, Func<string, T> parse, T fallback)
{
    public static implicit operator Option(Flag<T> flag) => flag.Option;

    public Option Option { get; } = option;

    public Flag<T> Hide()
    {
        Option.Hidden = true;
        return this;
    }

    public T Of(ParseResult line)
    {
        var variable = Option.Name.TrimStart('-').Replace('-', '_').ToUpperInvariant();
        var (text, source) = line.GetResult(Option) is { Implicit: false } given
            ? (given.Tokens is [] ? "true" : string.Join(',', given.Tokens.Select(token => token.Value)), Option.Name)
            : (Environment.GetEnvironmentVariable(variable), variable);

        try
        {
            return string.IsNullOrEmpty(text) ? fallback : parse(text);
        }
        catch (InvalidInputException bad)
        {
            throw new UsageException($"{source}: {bad.Message}");
        }
    }
}

/// <summary>The kinds of flag.</summary>
internal static partial class Flag
{
    public static Flag<T> Of<T>(string name, string valueName, string description, Func<string, T> parse, T fallback) =>
        new(new Option<string>(name) { Description = description, HelpName = valueName }, parse, fallback);

    public static Flag<string?> Text(string name, string valueName, string description) =>
        Of<string?>(name, valueName, description, text => text, null);

    /// <summary>Its values may be separated by commas, or given by repeating the flag.</summary>
    public static Flag<string[]> List(string name, string valueName, string description) => new(
        new Option<string[]>(name) { Description = description, HelpName = valueName },
        text => text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
        []);

    public static Flag<bool> Switch(string name, string description, bool fallback = false) => new(
        new Option<bool>(name) { Description = description },
        text => text.ToUpperInvariant() switch
        {
            "TRUE" or "1" => true,
            "FALSE" or "0" => false,
            _ => throw new InvalidInputException("must be true or false"),
        },
        fallback);

    public static Flag<int> Number(
        string name, string description, int fallback, int min = 1, int max = int.MaxValue) => Of(
        name,
        "N",
        $"{description} [default: {fallback}]",
        text => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= min
            && number <= max
            ? number
            : throw new InvalidInputException($"must be a whole number from {min} to {max}"),
        fallback);

    /// <summary>A duration as Go writes it, such as <c>720h</c> or <c>1m30s</c>.</summary>
    public static Flag<TimeSpan> Duration(string name, string description, string fallback) =>
        Of(name, "DURATION", $"{description} [default: {fallback}]", ParseDuration, ParseDuration(fallback));

    private static TimeSpan ParseDuration(string text)
    {
        if (DurationForm().Match(text == "0" ? "0s" : text) is not { Success: true, Groups: var groups })
            throw new InvalidInputException("must be a duration such as 30s, 5m or 720h");

        var milliseconds = groups["count"].Captures.Zip(groups["unit"].Captures, (count, unit) =>
            double.Parse(count.Value, CultureInfo.InvariantCulture) * unit.Value switch
            {
                "h" => 3_600_000,
                "m" => 60_000,
                "s" => 1_000,
                _ => 1,
            });

        return TimeSpan.FromMilliseconds(milliseconds.Sum());
    }

    [GeneratedRegex(@"^((?<count>[0-9]{1,7}(\.[0-9]+)?)(?<unit>ms|h|m|s)){1,4}\z")]
    private static partial Regex DurationForm();
}
