using SagaLedger.Server.Access;
using SagaLedger.Server.Formance;

namespace SagaLedger.Server.Ledgers;

/// <param name="Server">The configured PostgreSQL server that a new bucket goes on.</param>
internal sealed record NewLedgerBody(
    string? Bucket = null,
    IReadOnlyDictionary<string, string>? Metadata = null,
    IReadOnlyDictionary<string, string>? Features = null,
    string? Server = null) : OpenBody;

public sealed record LedgerBody(
    int Id,
    string Name,
    string Bucket,
    DateTimeOffset AddedAt,
    IReadOnlyDictionary<string, string> Metadata,
    IReadOnlyDictionary<string, string> Features,
    string? Server,
    DateTimeOffset? DeletedAt);

public sealed record ServerInfo(string Server, string Version, ServerConfig? Config = null)
{
    /// <summary>It calls itself what Formance's server does, since clients check.</summary>
    public static ServerInfo Current { get; } = new("ledger", Product.Version);

    public IReadOnlyList<string>? ExperimentalFeatures { get; init; }
}

internal sealed record V2ServerInfo(string Server, string Version, ServerInfo Data);

public sealed record ServerConfig(ServerStorage Storage, string SchemaEnforcementMode);

public sealed record ServerStorage(string Driver, IReadOnlyList<string> Ledgers);

internal static class LedgerEndpoints
{
    public static void MapLedgers(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("").WithTags("Ledgers");
        routes.MapGet("/_/info", () => FormanceReply.Json(ServerInfo.Current))
            .Named("getServerInfo", "Get the server's version").Produces<ServerInfo>().AllowAnonymous();
        routes.MapGet("/v2/_info", GetV2InfoAsync).ExcludeFromDescription().AllowAnonymous();
        routes.MapGet("/_info", GetV1InfoAsync)
            .Named("v1GetServerInfo", "Get the server's version and ledgers").Gives<ServerInfo>().AllowAnonymous();

        routes.MapGet("/v2", ListAsync)
            .Named("listLedgers", "List ledgers").Reads("query", "sort", "includeDeleted").GivesPageOf<LedgerBody>();
        routes.MapPost("/v2/{ledger}", CreateAsync)
            .Named("createLedger", "Create a ledger").Takes<NewLedgerBody>(required: false).GivesNothing();
        routes.MapGet("/v2/{ledger}", GetAsync).Named("getLedger", "Get a ledger").Gives<LedgerBody>();

        var metadata = routes.MapGroup("/v2/{ledger}/metadata");
        metadata.MapPut("", SetMetadataAsync)
            .Named("setLedgerMetadata", "Merge metadata into a ledger").Takes<IReadOnlyDictionary<string, string>>()
            .GivesNothing();
        metadata.MapDelete("/{key}", DeleteMetadataAsync)
            .Named("deleteLedgerMetadata", "Remove a key from a ledger's metadata").GivesNothing();

        routes.MapDelete(
            "/v2/_/buckets/{bucket}", (HttpContext http, string bucket) => SetDeletedAsync(http, bucket, true))
            .Named("deleteBucket", "Hide a bucket's ledgers until they are restored or purged").GivesNothing();
        routes.MapPost(
            "/v2/_/buckets/{bucket}/restore", (HttpContext http, string bucket) => SetDeletedAsync(http, bucket, false))
            .Named("restoreBucket", "Restore a deleted bucket").GivesNothing();
    }

    private static async Task<Reply> GetV1InfoAsync(HttpRequest request, Installation installation) =>
        FormanceReply.Data(await ReadInfoAsync(request, installation));

    private static async Task<Reply> GetV2InfoAsync(HttpRequest request, Installation installation)
    {
        var info = await ReadInfoAsync(request, installation);
        return FormanceReply.Json(new V2ServerInfo(info.Server, info.Version, info));
    }

    private static async Task<ServerInfo> ReadInfoAsync(HttpRequest request, Installation installation)
    {
        // The route is open to anyone, but the ledgers' names are not.
        var caller = AccessMiddleware.CallerOf(request.HttpContext);
        var ledgers = caller.Scope == Scope.None ? [] : await installation.ListNamesAsync();
        var names = ledgers.Where(caller.MayUse).ToList();

        var options = request.HttpContext.RequestServices.GetRequiredService<ServerOptions>();
        List<string> features = [];
        if (options.Followers.HasExporters)
            features.Add("experimental-exporters");
        if (options.DefaultRuntime == ScriptRuntime.Interpreter)
            features.Add("experimental-numscript-interpreter");

        return ServerInfo.Current with
        {
            Config = new(new("postgres", names), options.EnforcesSchemas ? "strict" : "audit"),
            ExperimentalFeatures = features,
        };
    }

    private static async Task<Reply> ListAsync(HttpRequest request, Installation installation)
    {
        var list = await FormanceList.ReadAsync(request, FilterFields.Ledgers);
        var sort = list.Sort(["id"], new("id", Descending: false));
        var patterns = AccessMiddleware.CallerOf(request.HttpContext).Ledgers?.All;
        var page = await installation.ListAsync(
            patterns, list.Filter, list.IsSet("includeDeleted"), sort.Descending, list.Page);
        return await list.AnswerAsync(page.Select(ToBody));
    }

    private static async Task<Reply> CreateAsync(HttpRequest request, string ledger, Installation installation)
    {
        var body = await request.ReadOptionalJsonAsync(FormanceJson.Default.NewLedgerBody) ?? new();
        ApiNames.RefuseUnread(body.Others);
        if (AccessMiddleware.CallerOf(request.HttpContext).IsLimited && ChoosesPlace(body))
        {
            return AccessMiddleware.Forbidden(
                $"A key limited to some ledgers may name no server, and no bucket but {Ledger.DefaultBucket}.");
        }

        var created = await installation.TryCreateAsync(new NewLedger(
            ledger,
            string.IsNullOrEmpty(body.Bucket) ? Ledger.DefaultBucket : body.Bucket,
            LedgerFeatures.Parse(Metadata.Parse(body.Features, "features")),
            FormanceRequests.ParseMetadata(body.Metadata, "metadata"),
            string.IsNullOrEmpty(body.Server) ? null : Ledger.CheckName(body.Server, "server")));

        return !created
            ? Reply.Error(
                StatusCodes.Status400BadRequest, ErrorCodes.LedgerAlreadyExists, $"The ledger {ledger} exists already.")
            : Reply.NoContent;
    }

    // Success or failure would tell what is there.
    private static bool ChoosesPlace(NewLedgerBody body) =>
        body.Server is not (null or "") || body.Bucket is not (null or "" or Ledger.DefaultBucket);

    private static async Task<Reply> GetAsync(string ledger, Installation installation) =>
        await installation.FindAsync(ledger) is { } found
            ? FormanceReply.Data(ToBody(found))
            : Reply.NotFound($"There is no ledger {UserText.Quote(ledger)}.");

    private static async Task<Reply> SetMetadataAsync(HttpRequest request, Installation installation)
    {
        var ledger = await request.LedgerAsync();
        var added = FormanceRequests.ParseMetadata(await request.ReadMetadataAsync(), "metadata");
        await installation.EditMetadataAsync(ledger, metadata => metadata.With(added));
        return Reply.NoContent;
    }

    private static async Task<Reply> DeleteMetadataAsync(HttpRequest request, Installation installation)
    {
        var ledger = await request.LedgerAsync();
        var key = request.FreeText("key");
        await installation.EditMetadataAsync(ledger, metadata => metadata.Without([key]));
        return Reply.NoContent;
    }

    private static async Task<Reply> SetDeletedAsync(HttpContext http, string bucket, bool isDeleted)
    {
        await http.RequestServices.GetRequiredService<Installation>().SetBucketDeletedAsync(bucket, isDeleted);
        return Reply.NoContent;
    }

    private static LedgerBody ToBody(Ledger ledger) => new(
        ledger.Id,
        ledger.Name,
        ledger.Bucket,
        ledger.AddedAt,
        ledger.Metadata,
        ledger.Features.Values,
        ledger.Server,
        ledger.DeletedAt);
}
