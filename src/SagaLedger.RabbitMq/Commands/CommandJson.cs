using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>Reads the members of a command and of its envelope, in whatever case their names are written.</summary>
internal static class CommandJson
{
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

    /// <summary>
    /// A command that asks for no dry run may still say so, in a member that is no field of any contract.
    /// </summary>
    public static JsonElement WithoutDryRunMembers(JsonElement command)
    {
        if (!command.EnumerateObject().Any(member => DryRunWords.IsName(member.Name)))
            return command;

        var rewritten = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(rewritten))
        {
            writer.WriteStartObject();
            foreach (var member in command.EnumerateObject().Where(member => !DryRunWords.IsName(member.Name)))
                member.WriteTo(writer);

            writer.WriteEndObject();
        }

        return JsonElement.Parse(rewritten.WrittenSpan);
    }
}
