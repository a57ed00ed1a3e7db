using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>Reads the members of a command and of its envelope, in whatever case their names are written.</summary>
internal static class CommandJson
{
    private static readonly string[] OwnMembers = ["ledger", "id", "type"];

    /// <returns>An undefined element if the object has no such member.</returns>
    public static JsonElement Member(JsonElement owner, string name)
    {
        if (owner.ValueKind != JsonValueKind.Object)
            return default;

        if (owner.TryGetProperty(name, out var exact))
            return exact;

        foreach (var member in owner.EnumerateObject())
        {
            if (Ascii.EqualsIgnoreCase(JsonMarshal.GetRawUtf8PropertyName(member), name))
                return member.Value;
        }

        return default;
    }

    public static string? Text(JsonElement owner, string name) =>
        Member(owner, name) is { ValueKind: JsonValueKind.String } member ? member.GetString() : null;

    /// <summary>Reads a command that asks for no dry run. A member that says so is no field of any contract.</summary>
    public static T Parse<T>(JsonElement command, JsonTypeInfo<T> type)
        where T : class
    {
        if (command.EnumerateObject().All(member => ContractName(member.Name) == member.Name))
            return JsonInput.Parse(command, type)!;

        var rewritten = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(rewritten))
        {
            writer.WriteStartObject();
            foreach (var member in command.EnumerateObject())
            {
                if (ContractName(member.Name) is not { } name)
                    continue;

                writer.WritePropertyName(name);
                writer.WriteRawValue(JsonMarshal.GetRawUtf8Value(member.Value), skipInputValidation: true);
            }

            writer.WriteEndObject();
        }

        return JsonInput.Parse(rewritten.WrittenSpan, type)!;
    }

    private static string? ContractName(string name) =>
        Array.Find(OwnMembers, own => Ascii.EqualsIgnoreCase(own, name)) ?? (DryRunWords.IsName(name) ? null : name);
}
