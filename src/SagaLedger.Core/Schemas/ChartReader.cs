using System.Text.Json;

namespace SagaLedger.Core.Schemas;

/// <summary>Checks a caller's chart of accounts, and writes it in its normal form.</summary>
public sealed class ChartReader(Utf8JsonWriter output)
{
    public const int MostNodes = 10_000;
    public const int MostSegments = 32;
    public const int MostPatterns = 200;
    public const int PatternBytes = 512;

    private static readonly HashSet<string> Properties =
        new([".self", ".pattern", ".metadata", ".rules"], StringComparer.OrdinalIgnoreCase);

    private readonly HashSet<string> patterns = [];
    private int nodes;

    public void Read(JsonElement root)
    {
        if (root.Members().Select(member => member.Name).FirstOrDefault(name => name is ['.' or '$', ..]) is { } name)
            throw new InvalidInputException("chart", $"its root takes fixed segments only, not {UserText.Quote(name)}");

        ReadNode(root, "chart", depth: 0, isVariable: false);
    }

    private void ReadNode(JsonElement node, string path, int depth, bool isVariable)
    {
        if (depth > MostSegments || ++nodes > MostNodes)
            throw new InvalidInputException(
                "chart", $"passes the limit of {MostNodes.Grouped()} nodes, or of {MostSegments} segments");

        var members = SchemaJson.Sorted(node, path);
        var children = members.FindAll(member => !member.Name.StartsWith('.'));
        if (children.Count(child => child.Name.StartsWith('$')) > 1)
            throw new InvalidInputException(path, "has more than one variable segment");

        var isAccount = children.Count == 0 || members.Exists(member => member.Name == ".self");
        output.WriteStartObject();
        foreach (var member in members)
        {
            var (name, value, field) = (member.Name, member.Value, $"{path}[{UserText.Quote(member.Name)}]");
            if (name is ".metadata" or ".rules" && !isAccount)
                throw new InvalidInputException(field, "belongs on an account; add \".self\": {} to make this one");

            switch (name)
            {
                case ".self" when value.ValueKind != JsonValueKind.Object || value.GetPropertyCount() > 0:
                    throw new InvalidInputException(field, "must be {}");
                case ".self" when children.Count > 0:
                    member.WriteTo(output);
                    break;
                case ".pattern":
                    CheckPattern(value, field, isVariable);
                    member.WriteTo(output);
                    break;
                case ".metadata":
                    ReadMetadata(value, field);
                    break;
                case not (".self" or ".rules") when Properties.TryGetValue(name, out var meant):
                    throw new InvalidInputException(field, $"must be written {meant}");
                case not ['.', ..]:
                    output.WritePropertyName(CheckSegment(name, field));
                    ReadNode(value, field, depth + 1, isVariable: name.StartsWith('$'));
                    break;
            }
        }

        output.WriteEndObject();
    }

    private static string CheckSegment(string name, string field) =>
        (name.StartsWith('$') ? name[1..] : name) is var word && Address.IsValid(word) && !word.Contains(':')
            ? name
            : throw new InvalidInputException(field, "a segment is made of ASCII letters, digits, _ and -");

    private void CheckPattern(JsonElement value, string field, bool isVariable)
    {
        if (!isVariable)
            throw new InvalidInputException(field, "belongs on a variable segment, such as $id");

        var text = UserText.Check(SchemaJson.RequireText(value, field), field, PatternBytes);
        if (!patterns.Add(text))
            return;
        if (patterns.Count > MostPatterns)
            throw new InvalidInputException("chart", $"has more than the limit of {MostPatterns} different patterns");
        if (SegmentPattern.TryCompile(text, out var problem) is null)
            throw new InvalidInputException(field, problem!);
    }

    private void ReadMetadata(JsonElement metadata, string field)
    {
        var entries = SchemaJson.Sorted(metadata, field);
        Metadata.CheckCount(entries.Count, field);
        output.WriteStartObject(".metadata");
        foreach (var entry in entries)
        {
            var own = $"{field}[{UserText.Quote(entry.Name)}]";
            SchemaJson.Sorted(entry.Value, own);
            entry.Value.RequireDistinctFields(own);
            output.WriteStartObject(Metadata.CheckKey(entry.Name, field));
            if (entry.Value.Field("default") is var value && value.IsGiven())
                output.WriteString(
                    "default", UserText.Check(SchemaJson.RequireText(value, own), own, Limits.MetadataValueBytes));

            output.WriteEndObject();
        }

        output.WriteEndObject();
    }
}
