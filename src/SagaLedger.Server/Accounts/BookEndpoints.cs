namespace SagaLedger.Server.Accounts;

internal static class BookEndpoints
{
    public static void MapBooks(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/books").WithTags("Books");
        routes.MapGet("", ListAsync).Named("listBooks", "List books").GivesPageOf<Client.Book>();
        routes.MapGet("/{name}", GetAsync).Named("getBook", "Get a book").Gives<Client.Book>();
        routes.MapPut("/{name}", DefineAsync)
            .Named("defineBook", "Define a book, or replace its limits").Takes<Client.Book>(required: false)
            .Reads("dryRun", "schemaVersion", "Idempotency-Key").Gives<Client.Book>();
    }

    private static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        return list.Answer(await ledger.Accounts.ListBooksAsync(list.Page));
    }

    private static async Task<Reply> GetAsync(HttpRequest request, string name) =>
        Reply.Of(await (await request.LedgerAsync()).Accounts.GetBookAsync(name));

    private static async Task<Reply> DefineAsync(HttpRequest request, string name)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadOptionalJsonAsync(ApiJson.Default.Book) ?? new();
        return Reply.Of<Client.Book>(
            await ledger.Commands.RunAsync(LedgerCommand.DefineBook(name, body), request.WriteContext()));
    }
}
