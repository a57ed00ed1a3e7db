using System.Globalization;

namespace SagaLedger.Client;

internal static class Query
{
    /// <summary>Adds the parameters that ask for something: not those that are null or false.</summary>
    public static string Add(string path, params (string Name, object? Value)[] parameters)
    {
        foreach (var (name, value) in parameters.Where(parameter => parameter.Value is not (null or false)))
            path += $"{(path.Contains('?') ? '&' : '?')}{name}={Uri.EscapeDataString(TextOf(value!))}";

        return path;
    }

    private static string TextOf(object value) => value switch
    {
        true => "true",
        DateTimeOffset time => time.UtcDateTime.ToString("O", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}
