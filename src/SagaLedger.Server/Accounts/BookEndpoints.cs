namespace SagaLedger.Server.Accounts;

internal static class BookEndpoints
{
    private const int MaxListLength = 1_000;

    public static void MapBooks(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/books").WithTags("Books");
        routes.MapGet("", ListAsync).Named("listBooks", "List books").GivesPageOf<Client.Book>();
        routes.MapGet("/{name}", GetAsync).Named("getBook", "Get a book").Gives<Client.Book>();
        routes.MapPut("/{name}", DefineAsync)
            .Named("defineBook", "Define a book, or replace its limits").Takes<Client.Book>(required: false)
            .Reads("dryRun", "Idempotency-Key").Gives<Client.Book>();
    }

    private static async Task<Reply> ListAsync(HttpRequest request, OpenLedger ledger)
    {
        var list = new ListRequest(request);
        return list.Answer((await ledger.Stored.Accounts.ListBooksAsync(list.Page)).Select(ToContract));
    }

    private static async Task<Reply> GetAsync(OpenLedger ledger, string name) =>
        await ledger.Stored.Accounts.FindBookAsync(Ledger.CheckName(name, "name")) is { } found
            ? Reply.Data(ToContract(found))
            : Reply.NotFound($"There is no book named {name}.");

    private static async Task<Reply> DefineAsync(HttpRequest request, OpenLedger ledger, string name)
    {
        var body = await request.ReadOptionalJsonAsync(ApiJson.Default.Book) ?? new();
        if (Ledger.CheckName(name, "name") == Book.DefaultName)
            throw new InvalidInputException("name", "the default book has no limits, and cannot be given any");

        if (body.Name is not null && body.Name != name)
            throw new InvalidInputException("name", "differs from the name in the path");

        var defined = new Book(
            name,
            ParseList(body.Assets, "assets", Asset.Parse),
            ParseList(body.Accounts, "accounts", (text, field) => AddressPattern.Parse(text, field).Text));

        var outcome = await ledger.Writer.WriteAsync(
            new DefineBook(defined), request.IdempotencyKey(), request.IsDryRun());
        return outcome.Rejection is { } rejection
            ? Reply.Refused(rejection)
            : Reply.Data(ToContract(defined)) with { IsReplay = outcome.IsReplay };
    }

    private static ImmutableArray<T> ParseList<T>(
        IReadOnlyList<string>? items, string field, Func<string, string, T> parse) =>
        items?.Count > MaxListLength
            ? throw new InvalidInputException(field, $"has more than the limit of {MaxListLength:N0} items")
            : [.. (items ?? []).Select((item, index) => parse(item, $"{field}[{index}]"))];

    private static Client.Book ToContract(Book book) =>
        new(book.Name, [.. book.Assets.Select(asset => asset.Text)], book.Accounts);
}
