namespace SagaLedger.Core.Transfers;

/// <summary>
/// What a transfer moves and records. Absent and empty members are both null, so content compares as parsed.
/// </summary>
/// <param name="Book">Null for the default book.</param>
/// <param name="Snapshots">The snapshot hashes that the caller requires.</param>
/// <param name="Grants">Overdrafts that a script allows.</param>
/// <param name="RefundOf">The id of the transfer that it moves back.</param>
/// <param name="Template">The template that its script came from.</param>
public sealed record TransferTerms(
    ImmutableArray<Movement> Movements,
    Metadata Metadata,
    string? Reference = null,
    DateTime? Timestamp = null,
    string? Book = null,
    ImmutableSortedDictionary<Address, string>? Snapshots = null,
    ImmutableSortedDictionary<Address, Metadata>? AccountMetadata = null,
    ImmutableArray<OverdraftGrant>? Grants = null,
    ImmutableArray<BalanceCondition>? Conditions = null,
    string? RefundOf = null,
    string? Template = null)
{
    public void Want(Facts facts)
    {
        facts.WantAccountsOf(Movements);
        facts.Accounts.Want(Snapshots?.Keys ?? []);
        facts.Accounts.Want(AccountMetadata?.Keys ?? []);
        foreach (var condition in Conditions ?? [])
        {
            facts.Accounts.Want(condition.Account);
            facts.Positions.Want(condition.Position);
        }

        if (Book is not null)
            facts.Books.Want(Book);

        if (Reference is not null)
            facts.References.Want(Reference);
    }
}

/// <summary>Lifts the floor of an <c>OverdraftOnRequest</c> account for one transfer.</summary>
/// <param name="Limit">How far below zero it may end; null for no limit.</param>
public sealed record OverdraftGrant(Address Address, Asset Asset, Amount? Limit);
