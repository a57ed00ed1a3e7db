namespace SagaLedger.Server.Formance;

/// <summary>
/// Formance's routes. v1 and v2 share their handlers, and differ in parameters, in envelopes, and in what an unknown
/// ledger means: v2 answers 404, while v1 reads it as empty and creates it on a write.
/// </summary>
internal static class FormanceRoutes
{
    private static readonly (string Path, string What)[] Unsupported =
    [
        (V1 + "/transactions/batch", "v1 batches are"),
        (V1 + "/script", "The v1 script route is"),
        (V1 + "/mapping", "Mappings are"),
    ];

    private const string V1 = "/{ledger:regex(^(?!(v2|_)$))}";

    public static void MapFormance(this IEndpointRouteBuilder app)
    {
        foreach (var isV1 in new[] { false, true })
        {
            var routes = new VersionedRoutes(app.MapGroup(isV1 ? V1 : "/v2/{ledger}"), isV1);
            TransactionEndpoints.Map(routes);
            AccountReadEndpoints.Map(routes);
            MetadataEndpoints.Map(routes);
            ReportEndpoints.Map(routes);
            LogEndpoints.Map(routes);
        }

        SchemaEndpoints.Map(new(app.MapGroup("/v2/{ledger}"), IsV1: false));
        BulkEndpoint.Map(new(app.MapGroup("/v2/{ledger}"), IsV1: false));
        foreach (var (path, what) in Unsupported)
        {
            var refusal = Reply.Error(
                StatusCodes.Status400BadRequest,
                ErrorCodes.Validation,
                $"{what} not supported by SagaLedger.",
                "NOT_SUPPORTED");
            app.Map(path, () => refusal).ExcludeFromDescription();
        }
    }

    /// <returns>Null for a ledger that v1 does not know.</returns>
    public static async ValueTask<OpenLedger?> LedgerToReadAsync(this HttpRequest request)
    {
        var ledgers = request.HttpContext.RequestServices.GetRequiredService<LedgerRegistry>();
        var name = (string)request.RouteValues["ledger"]!;
        return request.IsV1()
            ? await ledgers.FindAsync(Ledger.CheckName(name, "ledger"))
            : await ledgers.GetAsync(name);
    }

    /// <summary>Runs one command. In v1 that creates a missing ledger, unless it is a dry run.</summary>
    /// <param name="answer">Formats a success. By default, it has no content.</param>
    public static async Task<Reply> RunAsync(
        this HttpRequest request, LedgerCommand command, Func<TransactionBody, Reply>? answer = null)
    {
        var (context, ledger) = (request.WriteContext(), await request.LedgerToReadAsync());
        var receipt = ledger is null && context.IsDryRun
            ? await request.HttpContext.RequestServices.GetRequiredService<LedgerRegistry>().RehearseAsync(
                command, context)
            : await (ledger ?? await CreateAsync(request)).Commands.RunAsync(command, context);

        if (receipt.Rejection is { } rejection)
            return FormanceReply.Refused(rejection, request.IsV1());

        var reply = answer?.Invoke(receipt.Transaction!.ShownTo(request)) ?? Reply.NoContent;
        return reply with { IsReplay = receipt.IsReplay };
    }

    public static TransactionBody ShownTo(this TransactionBody transaction, HttpRequest request) =>
        request.IsV1() ? transaction with { Txid = transaction.Id } : transaction;

    private static Task<OpenLedger> CreateAsync(HttpRequest request)
    {
        var name = (string)request.RouteValues["ledger"]!;
        // A key that is limited to some ledgers must not learn of buckets by their names.
        var bucket = Access.AccessMiddleware.CallerOf(request.HttpContext).IsLimited ? Ledger.DefaultBucket : name;
        return request.HttpContext.RequestServices.GetRequiredService<LedgerRegistry>()
            .EnsureAsync(new NewLedger(name, bucket, LedgerFeatures.Default, Metadata.Empty));
    }
}

/// <summary>The routes under one ledger, in one version of Formance's API.</summary>
internal sealed record VersionedRoutes(RouteGroupBuilder Group, bool IsV1)
{
    public RouteHandlerBuilder Map(
        string method, string path, Delegate handler, string tag, string operationId, string summary) => Group
        .MapMethods(path, [method], handler)
        .WithTags(IsV1 ? "v1" : tag)
        .Named(IsV1 ? $"v1{char.ToUpperInvariant(operationId[0])}{operationId[1..]}" : operationId, summary);

    public string[] Either(string[] v2, string[] v1) => IsV1 ? v1 : v2;
}
