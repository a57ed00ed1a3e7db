using System.Numerics;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using Scalar.AspNetCore;

namespace SagaLedger.Server.Documentation;

/// <summary>The OpenAPI document, generated from the routes and their bodies, and a reference page for it.</summary>
internal static class ApiDocument
{
    private const string Path = "/_/openapi.json";

    private const string CommandForm =
        "A type (transfer, capture, void, adjust, refund, open, update, freeze, unfreeze or close), the body of its own "
        + "route, and what that route's path holds: address, id or refundOf.";

    public static void AddApiDocument(this IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter());
        });

        services.AddOpenApi(options =>
        {
            options.CreateSchemaReferenceId = NameOf;
            options.AddSchemaTransformer(DescribeConvertedAsync).AddOperationTransformer(DescribeAsync)
                .AddDocumentTransformer(DescribeAsync);
        });
    }

    public static void MapApiDocument(this IEndpointRouteBuilder app)
    {
        app.MapOpenApi(Path);
        app.MapScalarApiReference("/_/docs", page =>
        {
            page.WithTitle("SagaLedger API").WithOpenApiRoutePattern(Path);

            // Nothing is fetched from, or sent to, any other host.
            page.DisableDefaultFonts().DisableTelemetry().DisableAgent().DisableMcp().HideDeveloperTools()
                .HideClientButton();
        });
    }

    private static string? NameOf(JsonTypeInfo type) =>
        type.Type == typeof(VolumesByAccount) || type.Type is { IsValueType: true, IsEnum: false }
            ? null
            : OpenApiOptions.CreateDefaultSchemaReferenceId(type);

    // A converter hides its JSON from the generator.
    private static async Task DescribeConvertedAsync(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancel)
    {
        var type = Nullable.GetUnderlyingType(context.JsonTypeInfo.Type) ?? context.JsonTypeInfo.Type;
        if (type == typeof(Amount) || type == typeof(BigInteger))
            (schema.Type, schema.Format, schema.Properties) = (JsonSchemaType.Integer, "bigint", null);
        else if (type == typeof(IReadOnlyList<BigInteger>))
            (schema.Type, schema.Items) =
                (JsonSchemaType.Array, new OpenApiSchema { Type = JsonSchemaType.Integer, Format = "bigint" });
        else if (type == typeof(IReadOnlyDictionary<string, BigInteger>))
            (schema.Type, schema.AdditionalProperties) =
                (JsonSchemaType.Object, new OpenApiSchema { Type = JsonSchemaType.Integer, Format = "bigint" });
        else if (type == typeof(IReadOnlyList<Client.ILedgerCommand>))
            (schema.Type, schema.Items) = (
                JsonSchemaType.Array, new OpenApiSchema { Type = JsonSchemaType.Object, Description = CommandForm });
        else if (type == typeof(VolumesByAccount))
            (schema.Type, schema.AdditionalProperties) = (
                JsonSchemaType.Object | JsonSchemaType.Null,
                await context.GetOrCreateSchemaAsync(typeof(Dictionary<string, VolumeBody>), null, cancel));
        else if (type == typeof(Client.MetadataValue))
            (schema.Type, schema.Description) =
                (JsonSchemaType.String | JsonSchemaType.Object, "Text, or {\"base64\": \"…\"}.");
    }

    private static Task DescribeAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken _)
    {
        document.Info = new()
        {
            Title = "SagaLedger",
            Version = Product.Version,
            Description =
                "Every route also answers under the prefix /api/ledger. Amounts are integers of minor units, "
                + "of any size.",
        };

        document.Servers = [new() { Url = "/" }];
        (document.Components ??= new()).SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
        {
            ["bearer"] = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" },
        };

        document.Security = [[], new() { [new OpenApiSecuritySchemeReference("bearer", document)] = [] }];
        return Task.CompletedTask;
    }

    private static async Task DescribeAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancel)
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        var inPath = context.Description.RelativePath!.Split('/').Where(segment => segment.StartsWith('{'))
            .Select(name => name.Trim('{', '}'));
        operation.Parameters =
        [
            .. inPath.Select(name => Describe(name, ParameterLocation.Path)),
            .. metadata.OfType<ParameterDescription>().SelectMany(parameters => parameters.Names)
                .Select(
                    name => Describe(name, char.IsUpper(name[0]) ? ParameterLocation.Header : ParameterLocation.Query)),
        ];

        if (metadata.OfType<BodyDescription>().FirstOrDefault() is var (type, isRequired))
            operation.RequestBody =
                new OpenApiRequestBody { Required = isRequired, Content = await ContentAsync(type) };

        (operation.Responses ??= [])["default"] =
            new OpenApiResponse { Description = "A refusal", Content = await ContentAsync(typeof(Client.LedgerError)) };

        async Task<Dictionary<string, OpenApiMediaType>> ContentAsync(Type body)
        {
            IOpenApiSchema schema = await context.GetOrCreateSchemaAsync(body, cancellationToken: cancel);
            if (body.Namespace!.StartsWith(nameof(SagaLedger), StringComparison.Ordinal) && !body.IsArray)
            {
                context.Document!.AddComponent(body.Name, schema);
                schema = new OpenApiSchemaReference(body.Name, context.Document);
            }

            return new()
            {
                [body == typeof(Stream) ? "application/octet-stream" : "application/json"] = new() { Schema = schema },
            };
        }
    }

    private static OpenApiParameter Describe(string name, ParameterLocation location)
    {
        var parameter = location == ParameterLocation.Path ? null : ApiNames.Describe(name);
        var type = parameter?.Kind switch
        {
            ParameterKind.Number => JsonSchemaType.Integer,
            ParameterKind.Switch => JsonSchemaType.Boolean,
            _ => name == "metadata" ? JsonSchemaType.Object : JsonSchemaType.String,
        };
        return new()
        {
            Name = name,
            In = location,
            Required = location == ParameterLocation.Path,
            Description = parameter?.Meaning,
            Style = type == JsonSchemaType.Object ? ParameterStyle.DeepObject : null,
            Schema = new OpenApiSchema { Type = type },
        };
    }
}
