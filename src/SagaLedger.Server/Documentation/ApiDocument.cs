using System.Text.Json.Serialization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using Scalar.AspNetCore;

namespace SagaLedger.Server.Documentation;

/// <summary>The OpenAPI document, generated from the routes and their bodies, and a reference page for it.</summary>
internal static class ApiDocument
{
    private const string Path = "/_/openapi.json";

    public static void AddApiDocument(this IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter());
        });

        services.AddOpenApi(options =>
        {
            options.CreateSchemaReferenceId = ApiSchemas.NameOf;
            options.AddSchemaTransformer(ApiSchemas.DescribeAsync).AddOperationTransformer(DescribeAsync)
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

    private static Task DescribeAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken _)
    {
        document.Info = new()
        {
            Title = "SagaLedger",
            Version = Product.Version,
            Description =
                "Every route also answers under the prefix /api/ledger. Amounts are integers of minor units, "
                + "of any size. They are described as int64, the widest that client generators know.",
        };

        document.Servers = [new() { Url = "/" }];
        (document.Components ??= new()).SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
        {
            ["bearer"] = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" },
        };

        ApiSchemas.Finish(document);
        document.Security = [[], new() { [new OpenApiSecuritySchemeReference("bearer", document)] = [] }];
        return Task.CompletedTask;
    }

    private static async Task DescribeAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancel)
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        var inPath = context.Description.RelativePath!.Split('/').Where(segment => segment.StartsWith('{'))
            .Select(name => name.Trim('{', '}').Split(':')[0]);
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
            Schema = new OpenApiSchema { Type = type, Format = type == JsonSchemaType.Integer ? "int64" : null },
        };
    }
}
