namespace SagaLedger.Server.Formance;

internal static class TransactionEndpoints
{
    private const string Tag = "Transactions";

    public static void Map(VersionedRoutes routes)
    {
        string[] filters =
        [
            .. routes.Either(
                ["query"],
                ["reference", "account", "source", "destination", "metadata", "startTime", "endTime", "after"]),
            "pit",
        ];
        var create = routes.Map("POST", "/transactions", CreateAsync, Tag, "createTransaction", "Create a transaction")
            .Takes<NewTransactionBody>()
            .Reads(routes.Either(["force", "schemaVersion"], ["preview"])).Reads("dryRun", "expand", "Idempotency-Key");

        _ = routes.IsV1 ? create.Gives<TransactionBody[]>() : create.Gives<TransactionBody>();
        routes.Map("GET", "/transactions", ListAsync, Tag, "listTransactions", "List transactions")
            .Reads(filters).Reads("expand", "sort", "order", "reverse")
            .GivesPageOf<TransactionBody>();
        routes.Map(
            "HEAD", "/transactions", CountAsync, Tag, "countTransactions", "Count transactions, in the header Count")
            .Reads(filters).GivesNothing();
        routes.Map("GET", "/transactions/{id}", GetAsync, Tag, "getTransaction", "Get a transaction")
            .Reads("expand", "pit").Gives<TransactionBody>();
        routes.Map("POST", "/transactions/{id}/revert", RevertAsync, Tag, "revertTransaction", "Revert a transaction")
            .Takes<RevertBody>(required: false)
            .Reads(routes.Either(["force", "schemaVersion"], ["disableChecks"]))
            .Reads("atEffectiveDate", "reason", "dryRun", "expand", "Idempotency-Key")
            .Gives<TransactionBody>(StatusCodes.Status201Created);
    }

    private static async Task<Reply> CreateAsync(HttpRequest request)
    {
        await request.LedgerToReadAsync();
        var (body, isV1) = (await request.ReadJsonAsync(FormanceJson.Default.NewTransactionBody), request.IsV1());
        CreateTransaction create;
        try
        {
            if (isV1)
                body.RefuseWhatV1Lacks();

            var options = request.HttpContext.RequestServices.GetRequiredService<ServerOptions>();
            create = body.Read(options.DefaultRuntime, request.IsSet("force"));
        }
        catch (InvalidInputException bad)
        {
            return FormanceReply.Refused(new(bad.Code, bad.Message), isV1);
        }

        return await CommitAsync(request, create, transaction => isV1
            ? FormanceReply.Data(new[] { transaction })
            : FormanceReply.Data(transaction, request));
    }

    private static async Task<Reply> RevertAsync(HttpRequest request)
    {
        if (await request.LedgerToReadAsync() is null)
            return FormanceReply.Refused(Transaction.NotFound(request.TransactionId()));

        var body = await request.ReadOptionalJsonAsync(FormanceJson.Default.RevertBody);
        ApiNames.RefuseUnread(body?.Others);
        var revert = new RevertTransaction(
            request.TransactionId(),
            Metadata.Parse(body?.Metadata, "metadata"),
            request.IsSet(request.IsV1() ? "disableChecks" : "force"),
            request.IsSet("atEffectiveDate"));

        return await CommitAsync(
            request, revert, reversal =>
                FormanceReply.Data(reversal, request, StatusCodes.Status201Created), body?.Reason);
    }

    private static async Task<Reply> CommitAsync(
        HttpRequest request, WriteRequest write, Func<TransactionBody, Reply> answer, string? reason = null)
    {
        var (ledger, outcome) = await request.WriteAsync(write, reason);
        if (outcome.Rejection is { } rejection)
            return FormanceReply.Refused(rejection, request.IsV1());

        var transaction = ledger is null
            ? TransactionMapping.ToBody(outcome, LedgerFeatures.Default, request.IsV1())
            : (await ledger.ToBodiesAsync([outcome], request.IsV1()))[0]!;
        return answer(transaction) with { IsReplay = outcome.IsReplay };
    }

    private static async Task<Reply> GetAsync(HttpRequest request)
    {
        var (ledger, read, id) = (await request.LedgerToReadAsync(), FormanceList.Of(request), request.TransactionId());
        if (ledger is null || await ledger.Stored.Transactions.FindAsync(id, read.Pit) is not { } transaction)
            return FormanceReply.Refused(Transaction.NotFound(id));

        var expansion = new Expansion(read.Expands("volumes"), read.Expands("effectiveVolumes"));
        return FormanceReply.Data((await ledger.ToBodiesAsync([transaction], expansion, read.IsV1))[0], request);
    }

    public static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Transactions));
        if (ledger is null)
            return await list.AnswerAsync(Page.Empty<TransactionBody>());

        if (list["order"] is { } order && !order.Equals("effective", StringComparison.OrdinalIgnoreCase))
            throw new InvalidInputException("order", $"{UserText.Quote(order)} is not effective; see sort and reverse");

        var sort = list["sort"] is null
            ? new Sort(list["order"] is null ? "id" : "timestamp", Descending: !list.IsSet("reverse"))
            : list.Sort(TransactionSearch.SortFields, new("id", Descending: true));

        var page = await ledger.Stored.Transactions.ListAsync(list.Filter, list.Pit, sort, list.Page);
        var expansion = new Expansion(list.IsV1 || list.Expands("volumes"), list.Expands("effectiveVolumes"));
        return await list.AnswerAsync(page.With(await ledger.ToBodiesAsync(page.Items, expansion, list.IsV1)));
    }

    private static async Task<Reply> CountAsync(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Transactions));
        var reply = FormanceReply.Count(
            ledger is null ? 0 : await ledger.Stored.Transactions.CountAsync(list.Filter, list.Pit));

        // Formance answers 204 here, but its OpenAPI file says 200, and the clients generated from that accept no
        // other.
        var isGeneratedClient = request.Headers.UserAgent.ToString()
            .StartsWith("speakeasy-sdk", StringComparison.Ordinal);
        return list.IsV1 && isGeneratedClient ? reply with { Status = StatusCodes.Status200OK } : reply;
    }
}
