using System.Globalization;

namespace SagaLedger.Client;

internal static class Query
{
    /// <summary>Adds the parameters that ask for something: not those that are null or false.</summary>
    public static string Add(string path, params (string Name, object? Value)[] parameters)
    {
        foreach (var (name, value) in parameters.Where(parameter => parameter.Value is not (null or false)))
            path += $"{(path.Contains('?') ? '&' : '?')}{name}={Escape(TextOf(value!))}";

        return path;
    }

    /// <summary>Text that is not valid Unicode becomes a NUL, for which the transport refuses the call.</summary>
    public static string Escape(string? text) => Uri.EscapeDataString(WellFormedText.IsValid(text) ? text ?? "" : "\0");

    public static string TextOf(object value) => value switch
    {
        true => "true",
        DateTimeOffset time => time.UtcDateTime.ToString("O", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}
