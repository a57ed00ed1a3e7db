using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using SagaLedger.Core.Filters;

namespace SagaLedger.Core.Schemas;

/// <summary>
/// Puts values in place of a filter's variables. A value stays a value: it never becomes a condition.
/// </summary>
internal sealed partial class FilterFiller(
    IReadOnlyDictionary<string, FieldKind> fields,
    IReadOnlyDictionary<string, QueryVariable> variables,
    Func<string, QueryVariable, JsonElement> valueOf)
{
    // One long value, named many times, would otherwise fill the memory.
    private long room = Limits.RequestBytes;

    public string Fill(JsonElement filter)
    {
        if (!filter.IsGiven())
            return "";

        var buffer = new ArrayBufferWriter<byte>();
        using (var output = new Utf8JsonWriter(buffer))
            Write(output, filter, kind: null);

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private void Write(Utf8JsonWriter output, JsonElement json, FieldKind? kind)
    {
        if (json.ValueKind == JsonValueKind.Object)
        {
            output.WriteStartObject();
            foreach (var member in json.EnumerateObject())
            {
                output.WritePropertyName(member.Name);
                Write(output, member.Value, fields.TryGetValue(member.Name.Split('[')[0], out var own) ? own : null);
            }

            output.WriteEndObject();
        }
        else if (json.ValueKind == JsonValueKind.Array)
        {
            output.WriteStartArray();
            foreach (var item in json.EnumerateArray())
                Write(output, item, kind);

            output.WriteEndArray();
        }
        else if (json.Text() is not { } text || !text.Contains('$'))
        {
            json.WriteTo(output);
        }
        else if (kind is FieldKind.Number or FieldKind.Balance or FieldKind.Date or FieldKind.Boolean)
        {
            WholeValue(text, kind.Value).WriteTo(output);
        }
        else
        {
            output.WriteStringValue(
                Reference().Replace(text, found => TextOf(Lookup(found.Groups["name"].Value).Value)));
        }
    }

    private JsonElement WholeValue(string text, FieldKind kind)
    {
        var wanted = kind switch { FieldKind.Date => "date", FieldKind.Boolean => "boolean", _ => "int" };
        var found = Reference().Match(text);
        return found.Length == text.Length && Lookup(found.Groups["name"].Value) is var (type, value) && type == wanted
            ? value
            : throw new InvalidInputException($"{UserText.Quote(text)} must be one variable of the type {wanted}");
    }

    private (string Type, JsonElement Value) Lookup(string name) => variables.TryGetValue(name, out var variable)
        ? (variable.Type, valueOf(name, variable))
        : throw new InvalidInputException(
            name == ""
                ? "a $ must begin a variable, such as ${min}"
                : $"the variable {UserText.Quote(name)} is not declared");

    private string TextOf(JsonElement value)
    {
        var text = value.Text() ?? value.GetRawText();
        return (room -= text.Length) >= 0
            ? text
            : throw new InvalidInputException(
                "vars", $"make a filter past the limit of {Limits.RequestBytes >> 20} MiB");
    }

    [GeneratedRegex(@"\$(\{(?<name>[a-z][a-z0-9_]*)\}|(?<name>[a-z][a-z0-9_]*))?")]
    private static partial Regex Reference();
}
