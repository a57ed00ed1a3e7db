namespace SagaLedger.Core.Accounts;

/// <summary>Limits the transfers that name it. An empty list sets no limit.</summary>
/// <param name="Accounts">Address patterns allowed beside the book's own members.</param>
public sealed record Book(string Name, ImmutableArray<Asset> Assets, ImmutableArray<string> Accounts)
{
    public const string DefaultName = "default";

    public static Book Default { get; } = new(DefaultName, [], []);

    public Rejection? FindViolation(IEnumerable<Movement> movements, IEnumerable<Account> accounts)
    {
        if (!Assets.IsEmpty && movements.FirstOrDefault(movement => !Assets.Contains(movement.Asset)) is { } foreign)
            return new(ErrorCodes.BookViolation, $"Book {Name} does not allow the asset {foreign.Asset}.");

        if (Accounts.IsEmpty)
            return null;

        var patterns = Accounts.Select(text => new AddressPattern(text)).ToArray();
        var outsider = accounts.FirstOrDefault(account =>
            account.Book != Name && !patterns.Any(pattern => pattern.Matches(account.Address)));

        return outsider is null
            ? null
            : new(ErrorCodes.BookViolation, $"Book {Name} does not allow the account {outsider.Address}.");
    }

    public static Rejection Unknown(string name) => new(ErrorCodes.BookViolation, $"There is no book named {name}.");
}
