using SagaLedger.Hosting.Pipelines;
using SagaLedger.Server.Formance;

namespace SagaLedger.Server.Events;

internal static class PipelineEndpoints
{
    private const string Tag = "Events";

    private delegate Task<Rejection?> Change(PipelineOperations pipelines, OpenLedger ledger, string id);

    public static void MapFollowers(this RouteGroupBuilder perLedger) => perLedger
        .MapGet("/followers", async (HttpRequest request, PipelineOperations pipelines) =>
            FormanceReply.Data(await pipelines.ListFollowersAsync(await request.LedgerAsync())))
        .WithTags(Tag)
        .Named("listFollowers", "List the lag and last error of each pipeline and of the HTTP publisher")
        .Gives<List<FollowerBody>>();

    public static void MapExporters(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("/v2/_/exporters").WithTags(Tag);
        routes.MapPost("", async (HttpRequest request, ExporterOperations exporters) =>
                Of(await exporters.CreateAsync(await ReadExporterAsync(request)), StatusCodes.Status201Created))
            .Named("createExporter", "Create an exporter")
            .Takes<NewExporterBody>().Gives<ExporterBody>(StatusCodes.Status201Created);
        routes.MapGet("", async (ExporterOperations exporters) => Whole(await exporters.ListAsync()))
            .Named("listExporters", "List every exporter").Produces<Client.CursorEnvelope<ExporterBody>>();
        routes.MapGet("/{id}", async (string id, ExporterOperations exporters) => Of(await exporters.GetAsync(id)))
            .Named("getExporter", "Get an exporter, without its secrets").Gives<ExporterBody>();
        routes.MapPut("/{id}", async (string id, HttpRequest request, ExporterOperations exporters) =>
                Of(await exporters.ReplaceAsync(id, await ReadExporterAsync(request))))
            .Named("updateExporter", "Replace an exporter's driver and config").Takes<NewExporterBody>().GivesNothing();
        routes.MapDelete("/{id}", async (string id, ExporterOperations exporters) =>
                Of(await exporters.DeleteAsync(id)))
            .Named("deleteExporter", "Delete an exporter and its pipelines").GivesNothing();
    }

    public static void MapPipelines(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/pipelines").WithTags(Tag);
        routes.MapPost("", CreateAsync)
            .Named("createPipeline", "Send this ledger's log to an exporter")
            .Takes<NewPipelineBody>().Gives<FollowerBody>(StatusCodes.Status201Created);
        routes.MapGet("", async (HttpRequest request, PipelineOperations pipelines) =>
                Whole(await pipelines.ListAsync(await request.LedgerAsync())))
            .Named("listPipelines", "List this ledger's pipelines").Produces<Client.CursorEnvelope<FollowerBody>>();
        routes.MapGet("/{id}", async (string id, HttpRequest request, PipelineOperations pipelines) =>
                Of(await pipelines.GetAsync(await request.LedgerAsync(), id)))
            .Named("getPipeline", "Get a pipeline, with its lag and last error").Gives<FollowerBody>();
        routes.MapDelete("/{id}", async (string id, HttpRequest request, PipelineOperations pipelines) =>
                Of(await pipelines.DeleteAsync(await request.LedgerAsync(), id)))
            .Named("deletePipeline", "Delete a pipeline").GivesNothing();

        MapChange("start", "Go on from its cursor", (pipelines, ledger, id) => pipelines.StartAsync(ledger, id));
        MapChange("stop", "Stop it until it is started", (pipelines, ledger, id) => pipelines.StopAsync(ledger, id));
        MapChange("reset", "Send the whole log again", (pipelines, ledger, id) => pipelines.ResetAsync(ledger, id));
        routes.MapPost("/{id}/skip/{logId}", SkipAsync)
            .Named("skipPipelineEntry", "Pass over the log entry that it is failing on")
            .Produces(StatusCodes.Status202Accepted);

        void MapChange(string action, string summary, Change change) => routes
            .MapPost($"/{{id}}/{action}", async (string id, HttpRequest request, PipelineOperations pipelines) =>
                Of(await change(pipelines, await request.LedgerAsync(), id), StatusCodes.Status202Accepted))
            .Named($"{action}Pipeline", summary).Produces(StatusCodes.Status202Accepted);
    }

    public static void MapSwitchedOffExporters(this IEndpointRouteBuilder app)
    {
        var reply = Reply.Error(
            StatusCodes.Status404NotFound,
            ErrorCodes.NotFound,
            "Exporters and pipelines are switched off. Start the server with --experimental-exporters.");
        app.Map("/v2/_/exporters/{**rest}", () => reply).ExcludeFromDescription();
        app.Map("/v2/{ledger}/pipelines/{**rest}", () => reply).ExcludeFromDescription();
    }

    private static async Task<Reply> SkipAsync(
        string id, string logId, HttpRequest request, PipelineOperations pipelines) =>
        Of(
            await pipelines.SkipAsync(await request.LedgerAsync(), id, Words.ParseNumber(logId, "logId")),
            StatusCodes.Status202Accepted);

    private static async Task<Reply> CreateAsync(HttpRequest request, PipelineOperations pipelines)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadJsonAsync(FormanceJson.Default.NewPipelineBody);
        ApiNames.RefuseUnread(body.Others);
        return Of(await pipelines.CreateAsync(ledger, body), StatusCodes.Status201Created);
    }

    private static async Task<NewExporterBody> ReadExporterAsync(HttpRequest request)
    {
        var body = await request.ReadJsonAsync(FormanceJson.Default.NewExporterBody);
        ApiNames.RefuseUnread(body.Others);
        return body;
    }

    private static Reply Of<T>(Answer<T> answer, int status = StatusCodes.Status200OK)
        where T : class =>
        answer.Value is { } value
            ? FormanceReply.Data(value, status: status)
            : FormanceReply.Refused(answer.Rejection!);

    private static Reply Of(Rejection? rejection, int status = StatusCodes.Status204NoContent) =>
        rejection is null ? new(status) : FormanceReply.Refused(rejection);

    private static Reply Whole<T>(List<T> items) =>
        FormanceReply.Json(new Client.CursorEnvelope<T>(new(Math.Max(items.Count, 1), HasMore: false, items)));
}
