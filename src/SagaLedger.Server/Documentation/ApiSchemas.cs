using System.Numerics;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace SagaLedger.Server.Documentation;

/// <summary>Where the generator's schemas would differ from the JSON that we read and write.</summary>
internal static class ApiSchemas
{
    // Where the generator notes the name of a schema that it has not made a component yet.
    private const string NameKey = "x-schema-id";

    public static string? NameOf(JsonTypeInfo type) =>
        type.Type == typeof(VolumesByAccount) || type.Type is { IsValueType: true, IsEnum: false }
            ? null
            : OpenApiOptions.CreateDefaultSchemaReferenceId(type)?.Replace("[]", "Array", StringComparison.Ordinal);

    public static async Task DescribeAsync(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancel)
    {
        // A converter hides its JSON from the generator.
        var type = Nullable.GetUnderlyingType(context.JsonTypeInfo.Type) ?? context.JsonTypeInfo.Type;
        if (type == typeof(Amount) || type == typeof(BigInteger))
            (schema.Type, schema.Format, schema.Properties) = (JsonSchemaType.Integer, "int64", null);
        else if (type == typeof(IReadOnlyList<BigInteger>))
            (schema.Type, schema.Items) = (JsonSchemaType.Array, AmountSchema());
        else if (type == typeof(IReadOnlyDictionary<string, BigInteger>))
            (schema.Type, schema.AdditionalProperties) = (JsonSchemaType.Object, AmountSchema());
        else if (type == typeof(IReadOnlyList<Client.ILedgerCommand>))
            (schema.Type, schema.Items) = (JsonSchemaType.Array, await DescribeCommandAsync(context, cancel));
        else if (type == typeof(VolumesByAccount))
            (schema.Type, schema.AdditionalProperties) = (
                JsonSchemaType.Object | JsonSchemaType.Null,
                await context.GetOrCreateSchemaAsync(typeof(Dictionary<string, VolumeBody>), null, cancel));
        else if (type == typeof(Client.MetadataValue))
            (schema.Type, schema.Description) = (null, "Text, or {\"base64\": \"…\"}.");
        else if (type.IsEnum)
            schema.Type = JsonSchemaType.String;
        else if (context.JsonPropertyInfo?.NumberHandling?.HasFlag(JsonNumberHandling.WriteAsString) is true)
            (schema.Type, schema.Format, schema.Pattern) =
                (JsonSchemaType.String | JsonSchemaType.Null, null, "^[0-9]+$");

        // Most members are left out when they are null, but a few amounts are written as null.
        var attributes = context.JsonPropertyInfo?.AttributeProvider?.GetCustomAttributes(inherit: false) ?? [];
        if (attributes.Any(each => each is JsonIgnoreAttribute { Condition: JsonIgnoreCondition.Never }))
            schema.Type |= JsonSchemaType.Null;

        // At a point in time, a balance is the ledger balance alone.
        if (type == typeof(Client.Balance))
            schema.Required?.Remove("available");

        // A member that is null is left out of an answer, though its constructor asks for it.
        foreach (var member
            in context.JsonTypeInfo.Kind == JsonTypeInfoKind.Object ? context.JsonTypeInfo.Properties : [])
        {
            if (member.IsGetNullable)
                schema.Required?.Remove(member.Name);
        }
    }

    /// <summary>
    /// The schemas that we add ourselves have their parts written out in place. Named instead, each is one type in a
    /// generated client.
    /// </summary>
    public static void Finish(OpenApiDocument document)
    {
        foreach (var schema in document.Components!.Schemas!.Values.OfType<OpenApiSchema>().ToList())
            NameParts(schema, document);
    }

    private static void NameParts(OpenApiSchema schema, OpenApiDocument document)
    {
        foreach (var (name, member) in schema.Properties?.ToList() ?? [])
            schema.Properties![name] = Named(member);

        schema.Items = schema.Items is { } items ? Named(items) : null;

        IOpenApiSchema Named(IOpenApiSchema part)
        {
            if (part is not OpenApiSchema written)
                return part;

            NameParts(written, document);
            if (written.Metadata?.TryGetValue(NameKey, out var id) is not true || id is not string { Length: > 0 } name)
                return written;

            document.AddComponent(name, written);
            return new OpenApiSchemaReference(name, document);
        }
    }

    private static OpenApiSchema AmountSchema() => new() { Type = JsonSchemaType.Integer, Format = "int64" };

    // One object with the members of every type, since client generators make little of a choice between objects.
    private static async Task<OpenApiSchema> DescribeCommandAsync(
        OpenApiSchemaTransformerContext context, CancellationToken cancel)
    {
        SortedDictionary<string, IOpenApiSchema> members = new(StringComparer.Ordinal);
        foreach (var contract in CommandReader.Contracts)
        {
            foreach (var (name, member) in (await context.GetOrCreateSchemaAsync(contract, null, cancel)).Properties!)
                members.TryAdd(name, member);
        }

        members["type"] = new OpenApiSchema
        {
            Type = JsonSchemaType.String,
            Enum = [.. CommandReader.Types.Select(type => (JsonNode)type)],
        };
        members["metadata"] = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            AdditionalProperties = new OpenApiSchema(),
            Description = "Text by key. Where the command changes metadata, null deletes a key.",
        };
        return new()
        {
            Type = JsonSchemaType.Object,
            Properties = members,
            Metadata = new Dictionary<string, object> { [NameKey] = "Command" },
            Description = "A type, the body of that type's route, and what the route's path holds. Leave the rest out.",
        };
    }
}
