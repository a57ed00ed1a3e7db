using System.Globalization;
using System.Text;
using System.Text.Json;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>
/// The headers of REST that ask for safety. A command may have them on its message, or in its envelope.
/// </summary>
internal sealed class RequestHeaders(IDictionary<string, object?>? message, JsonElement envelope)
{
    private static readonly string[] BatchSwitches = ["atomic", "continueOnFailure"];

    public string? IfMatch => Find("If-Match");

    public string? IdempotencyKey => Find("Idempotency-Key");

    /// <summary>REST takes these beside a batch. On a command they would be ignored, and money would move.</summary>
    public string? BatchSwitch => Array.Find(BatchSwitches, name => Find(name) is not null);

    public static bool IsOne(string name) =>
        Is(name, "If-Match") || Is(name, "Idempotency-Key") || BatchSwitches.Any(other => Is(name, other));

    // AMQP has no custom for names, so ifMatch and if_match are as likely as If-Match.
    private static bool Is(string given, string name) =>
        Letters(given).Equals(Letters(name), StringComparison.OrdinalIgnoreCase)
        || (name == "If-Match" && Letters(given).Equals("ifVersion", StringComparison.OrdinalIgnoreCase));

    private static string Letters(string name) => name.Replace("-", "").Replace("_", "");

    public static string? TextOf(object? value) =>
        value is byte[] bytes ? Encoding.UTF8.GetString(bytes) : Convert.ToString(value, CultureInfo.InvariantCulture);

    private string? Find(string name)
    {
        if (message is null && envelope.ValueKind != JsonValueKind.Object)
            return null;

        var values = message?.Where(header => Is(header.Key, name)).Select(header => TextOf(header.Value)) ?? [];
        if (envelope.ValueKind == JsonValueKind.Object)
        {
            values = values.Concat(
                envelope.EnumerateObject().Where(header => Is(header.Name, name)).Select(header => $"{header.Value}"));
        }

        return values.Where(value => !string.IsNullOrEmpty(value)).Distinct().ToList() switch
        {
            [] => null,
            [var only] => only,
            _ => throw new InvalidInputException(name, "is given twice, with different values"),
        };
    }
}
