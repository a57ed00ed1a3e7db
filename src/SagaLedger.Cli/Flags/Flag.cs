using System.Globalization;
using SagaLedger.Hosting.Input;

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
internal static class Flag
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
        Of(name, "DURATION", $"{description} [default: {fallback}]", GoDuration.Parse, GoDuration.Parse(fallback));
}
