using Microsoft.AspNetCore.OpenApi;
using SagaLedger.Server.Listening;

namespace SagaLedger.Server.Documentation;

/// <summary>
/// Names the prefix that the OpenAPI document was asked for under as its server, so that the reference page's examples
/// keep it. A transformer sees the request's services, but not the request.
/// </summary>
internal sealed class DocumentPrefix
{
    private string prefix = "";

    public static void Register(IServiceCollection services)
    {
        services.AddScoped<DocumentPrefix>();
        services.PostConfigureAll<OpenApiOptions>(options => options.AddDocumentTransformer((document, context, _) =>
        {
            if (context.ApplicationServices.GetRequiredService<DocumentPrefix>().prefix is not "" and var url)
                document.Servers = [new() { Url = url }];

            return Task.CompletedTask;
        }));
    }

    // IHttpContextAccessor would do, but every request to the API would pay for it.
    public static RouteGroupBuilder Group(IEndpointRouteBuilder app) =>
        app.MapGroup("").AddEndpointFilter((call, next) =>
        {
            var http = call.HttpContext;
            http.RequestServices.GetRequiredService<DocumentPrefix>().prefix = http.Request.Prefix();
            return next(call);
        });
}
