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
        LedgerCommand create;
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

        return await request.RunAsync(create, transaction => isV1
            ? FormanceReply.Data(new[] { transaction })
            : FormanceReply.Data(transaction, request));
    }

    private static async Task<Reply> RevertAsync(HttpRequest request)
    {
        if (await request.LedgerToReadAsync() is null)
            return FormanceReply.Refused(Transaction.NotFound(request.TransactionId()));

        var body = await request.ReadOptionalJsonAsync(FormanceJson.Default.RevertBody);
        ApiNames.RefuseUnread(body?.Others);
        var revert = LedgerCommand.Revert(
            request.TransactionId(),
            body?.Metadata,
            request.IsSet(request.IsV1() ? "disableChecks" : "force"),
            request.IsSet("atEffectiveDate"));

        return await request.RunAsync(
            revert with { Reason = body?.Reason },
            reversal => FormanceReply.Data(reversal, request, StatusCodes.Status201Created));
    }

    private static async Task<Reply> GetAsync(HttpRequest request)
    {
        var (ledger, read, id) = (await request.LedgerToReadAsync(), FormanceList.Of(request), request.TransactionId());
        return ledger is not null && await ledger.Transactions.FindAsync(id, read.Pit, read.Expansion) is { } found
            ? FormanceReply.Data(found.ShownTo(request), request)
            : FormanceReply.Refused(Transaction.NotFound(id));
    }

    public static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Transactions));
        if (ledger is null)
            return await list.AnswerAsync(Page.Empty<TransactionBody>());

        if (list["order"] is { } order && !order.Equals("effective", StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidInputException(
                "order", $"can only be effective, not {UserText.Quote(order)}; for other orders use sort and reverse");
        }

        var sort = list["sort"] is null
            ? new Sort(list["order"] is null ? "id" : "timestamp", Descending: !list.IsSet("reverse"))
            : list.Sort(SortFields.Transactions, new("id", Descending: true));

        var expansion = list.IsV1 ? list.Expansion with { Volumes = true } : list.Expansion;
        var page = await ledger.Transactions.ListAsync(list.SortedBy(sort), expansion);
        return await list.AnswerAsync(page.Select(transaction => transaction.ShownTo(request)));
    }

    private static async Task<Reply> CountAsync(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Transactions));
        var reply = FormanceReply.Count(
            ledger is null ? 0 : await ledger.Transactions.CountAsync(list.Filter, list.Pit));

        // Formance answers 204 here, but its OpenAPI file says 200, and the clients generated from that accept no
        // other.
        var isGeneratedClient = request.Headers.UserAgent.ToString()
            .StartsWith("speakeasy-sdk", StringComparison.Ordinal);
        return list.IsV1 && isGeneratedClient ? reply with { Status = StatusCodes.Status200OK } : reply;
    }
}
