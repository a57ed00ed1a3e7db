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

    private static readonly Dictionary<string, (JsonSchemaType Type, string Meaning)> Parameters = new()
    {
        ["Idempotency-Key"] = (JsonSchemaType.String,
            "Makes the request safe to send again. Shares a namespace with transfer ids."),
        ["If-Match"] = (JsonSchemaType.String, "The version that the account must be at, in quotes."),
        ["pageSize"] = (JsonSchemaType.Integer, "15 by default, and at most 100."),
        ["cursor"] = (JsonSchemaType.String, "From an earlier page. It carries that page's filter and order."),
        ["query"] = (JsonSchemaType.String, "A filter, as JSON. It may be sent as the body instead."),
        ["sort"] = (JsonSchemaType.String, "A field, and optionally :asc or :desc."),
        ["pit"] = (JsonSchemaType.String, "The point in time to read at, in RFC 3339."),
        ["expand"] = (JsonSchemaType.String, "volumes, effectiveVolumes, or both with a comma."),
        ["order"] = (JsonSchemaType.String, "effective sorts by timestamp."),
        ["groupBy"] = (JsonSchemaType.Integer, "Cuts addresses to this many segments, and sums."),
        ["dryRun"] = (JsonSchemaType.Boolean, "Answers as usual, and stores nothing."),
        ["preview"] = (JsonSchemaType.Boolean, "Answers as usual, and stores nothing."),
        ["force"] = (JsonSchemaType.Boolean, "Lets OverdraftOnRequest accounts go below zero."),
        ["disableChecks"] = (JsonSchemaType.Boolean, "Lets OverdraftOnRequest accounts go below zero."),
        ["atEffectiveDate"] = (JsonSchemaType.Boolean, "Dates the reversal as the original."),
        ["reverse"] = (JsonSchemaType.Boolean, "Lists in ascending order."),
        ["includeDeleted"] = (JsonSchemaType.Boolean, "Also lists the ledgers of deleted buckets."),
        ["allTypes"] = (JsonSchemaType.Boolean, "Also lists SagaLedger's own log types."),
        ["insertionDate"] = (JsonSchemaType.Boolean,
            "Goes by when transactions were written, not by their timestamps."),
        ["useInsertionDate"] = (JsonSchemaType.Boolean,
            "Goes by when transactions were written, not by their timestamps."),
        ["atomic"] = (JsonSchemaType.Boolean, "Commits every element or none."),
        ["parallel"] = (JsonSchemaType.Boolean, "Accepted. Elements share turns, and keep their order, either way."),
        ["continueOnFailure"] = (JsonSchemaType.Boolean, "Runs the elements after one that is refused."),
    };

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
            options.AddSchemaTransformer(DescribeAmountsAsync).AddOperationTransformer(DescribeAsync)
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
        type.Type == typeof(Amount) || Nullable.GetUnderlyingType(type.Type) == typeof(Amount)
            || type.Type.IsValueType && !type.Type.IsEnum
            ? null
            : OpenApiOptions.CreateDefaultSchemaReferenceId(type);

    // A converter hides its JSON from the generator.
    private static Task DescribeAmountsAsync(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken _)
    {
        var type = Nullable.GetUnderlyingType(context.JsonTypeInfo.Type) ?? context.JsonTypeInfo.Type;
        if (type == typeof(Amount) || type == typeof(BigInteger))
            (schema.Type, schema.Format, schema.Properties) = (JsonSchemaType.Integer, "bigint", null);
        else if (type == typeof(IReadOnlyList<BigInteger>))
            (schema.Type, schema.Items) =
                (JsonSchemaType.Array, new OpenApiSchema { Type = JsonSchemaType.Integer, Format = "bigint" });
        else if (type == typeof(Client.MetadataValue))
            (schema.Type, schema.Description) =
                (JsonSchemaType.String | JsonSchemaType.Object, "Text, or {\"base64\": \"…\"}.");

        return Task.CompletedTask;
    }

    private static Task DescribeAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken _)
    {
        document.Info = new()
        {
            Title = "SagaLedger",
            Version = ServerInfo.Current.Version,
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
        var (type, meaning) = Parameters.GetValueOrDefault(name, (JsonSchemaType.String, null!));
        return new()
        {
            Name = name,
            In = location,
            Required = location == ParameterLocation.Path,
            Description = meaning,
            Schema = new OpenApiSchema { Type = type },
        };
    }
}
