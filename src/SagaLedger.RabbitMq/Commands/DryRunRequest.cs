using System.Globalization;
using System.Text;
using System.Text.Json;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>
/// Finds where a command asks for a dry run. Commands have none, so anything but a clear no must keep it from
/// committing.
/// </summary>
internal static class DryRunRequest
{
    public static InvalidInputException Refusal(string name) => new(
        $"{UserText.Quote(name)} asks for a dry run, or is not a clear no. Commands have no dry run: use REST for one");

    /// <returns>The name of the AMQP header that asks, if any.</returns>
    public static string? FindIn(IDictionary<string, object?>? headers)
    {
        if (headers is null)
            return null;

        foreach (var (name, value) in headers)
        {
            if (DryRunWords.IsName(name) && YesOrNo.TryParse(TextOf(value)) is not false)
                return name;

            if (FindIn(value as IDictionary<string, object?>) is { } nested)
                return nested;
        }

        return null;
    }

    /// <returns>The name of the object's own member that asks, if any.</returns>
    public static string? FindIn(JsonElement owner)
    {
        if (owner.ValueKind != JsonValueKind.Object)
            return null;

        foreach (var member in owner.EnumerateObject())
        {
            // Null is what serializers write for a member that is not set.
            if (DryRunWords.IsName(member.Name) && member.Value.ValueKind != JsonValueKind.Null
                && YesOrNo.TryParse(member.Value.ToString()) is not false)
                return member.Name;
        }

        return null;
    }

    private static string? TextOf(object? value) =>
        value is byte[] bytes ? Encoding.UTF8.GetString(bytes) : Convert.ToString(value, CultureInfo.InvariantCulture);
}
