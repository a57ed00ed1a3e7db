namespace SagaLedger.Hosting.Accounts;

internal static class BookMapping
{
    public static Book Parse(string name, Client.Book body)
    {
        if (Ledger.CheckName(name, "name") == Book.DefaultName)
            throw new InvalidInputException("name", "the default book has no limits, and cannot be given any");
        if (body.Name is not null && body.Name != name)
            throw new InvalidInputException("name", "differs from the name in the path");

        return new(
            name,
            ParseList(body.Assets, "assets", Asset.Parse),
            ParseList(body.Accounts, "accounts", (text, field) => AddressPattern.Parse(text, field).Text));
    }

    public static Client.Book ToContract(this Book book) =>
        new(book.Name, [.. book.Assets.Select(asset => asset.Text)], book.Accounts);

    private static ImmutableArray<T> ParseList<T>(
        IReadOnlyList<string>? items, string field, Func<string, string, T> parse)
    {
        AccountMapping.CheckRuleCount(items?.Count ?? 0, field);
        return [.. (items ?? []).Select((item, index) => parse(item, $"{field}[{index}]"))];
    }
}
