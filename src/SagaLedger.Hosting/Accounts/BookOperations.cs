namespace SagaLedger.Hosting.Accounts;

internal static class BookOperations
{
    private const int MaxListLength = 1_000;

    public static async Task<Page<Client.Book>> ListBooksAsync(this OpenLedger ledger, PageRequest request) =>
        (await ledger.Stored.Accounts.ListBooksAsync(request)).Select(ToContract);

    public static async Task<Answer<Client.Book>> GetBookAsync(this OpenLedger ledger, string name) =>
        await ledger.Stored.Accounts.FindBookAsync(Ledger.CheckName(name, "name")) is { } found
            ? ToContract(found)
            : new Rejection(ErrorCodes.NotFound, $"There is no book named {name}.");

    public static async Task<Answer<Client.Book>> DefineBookAsync(
        this OpenLedger ledger, string name, Client.Book body, WriteContext context)
    {
        if (Ledger.CheckName(name, "name") == Book.DefaultName)
            throw new InvalidInputException("name", "the default book has no limits, and cannot be given any");
        if (body.Name is not null && body.Name != name)
            throw new InvalidInputException("name", "differs from the name in the path");

        var defined = new Book(
            name,
            ParseList(body.Assets, "assets", Asset.Parse),
            ParseList(body.Accounts, "accounts", (text, field) => AddressPattern.Parse(text, field).Text));

        var outcome = await ledger.WriteAsync(new DefineBook(defined), context);
        return outcome.Rejection ?? new Answer<Client.Book>(ToContract(defined), IsReplay: outcome.IsReplay);
    }

    private static ImmutableArray<T> ParseList<T>(
        IReadOnlyList<string>? items, string field, Func<string, string, T> parse) =>
        items?.Count > MaxListLength
            ? throw new InvalidInputException(field, $"has more than the limit of {MaxListLength:N0} items")
            : [.. (items ?? []).Select((item, index) => parse(item, $"{field}[{index}]"))];

    private static Client.Book ToContract(Book book) =>
        new(book.Name, [.. book.Assets.Select(asset => asset.Text)], book.Accounts);
}
