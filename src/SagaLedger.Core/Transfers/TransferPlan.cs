namespace SagaLedger.Core.Transfers;

/// <summary>Which check guards the floor of an <c>OverdraftOnRequest</c> account. Other floors always hold.</summary>
public enum FundsCheck
{
    /// <summary>Our own routes: the account ends at or above zero, or above what the transfer grants.</summary>
    Floors,

    /// <summary>Formance's postings: each is covered by the balance that the ones before it leave.</summary>
    InOrder,

    /// <summary>Formance's reverts: every source ends at or above its floor.</summary>
    Net,

    /// <summary>Formance's <c>force</c>, and its scripts, which the evaluator has checked.</summary>
    Waived,
}

/// <summary>Everything that validation reads: the terms, their postings, and the accounts as they were seen.</summary>
/// <param name="Accounts">Each account named, or null for one that does not exist and will not be created.</param>
/// <param name="Book">Null when the book named does not exist.</param>
public sealed record TransferPlan(
    TransferTerms Terms,
    Resolution Resolution,
    IReadOnlyDictionary<Address, Account?> Accounts,
    Book? Book,
    FundsCheck FundsCheck)
{
    /// <summary>The position of each condition, as it was seen.</summary>
    public ImmutableArray<Position?> Watched { get; init; } = [];

    /// <summary>What a hold has yet to move after this step.</summary>
    public ImmutableArray<Movement> StillHeld { get; init; } = [];

    public DateTime? ClosedBefore { get; init; }

    /// <summary>Null if no limit judges it, as none does a capture, a refund or a revert.</summary>
    public LimitPlan? Limits { get; init; }

    public static TransferPlan For(TransferTerms terms, Resolution resolution, FundsCheck check, LedgerDraft ledger)
    {
        // Only Formance's routes, which are the ones that check funds their own way, create the accounts they name.
        var createsAccounts = check != FundsCheck.Floors;
        Dictionary<Address, Account?> accounts = new(2);
        foreach (var movement in terms.Movements)
        {
            See(movement.Source);
            See(movement.Destination);
        }

        foreach (var address in terms.Snapshots?.Keys ?? [])
            See(address);

        foreach (var address in terms.AccountMetadata?.Keys ?? [])
            See(address);

        foreach (var condition in terms.Conditions ?? [])
            See(condition.Account);

        return new(terms, resolution, accounts, ledger.FindBook(terms.Book), check)
        {
            Watched = terms.Conditions is { } all
                ? [.. all.Select(condition => ledger.FindPosition(condition.Position))]
                : [],
            ClosedBefore = ledger.Head.ClosedBefore,
        };

        void See(Address address) => accounts[address] = ledger.Facts.Accounts[address]?.Account
            ?? (createsAccounts || address == Address.World ? Account.Implicit(id: 0, address) : null);
    }

    /// <summary>
    /// The same postings, to be judged against any of these versions that are newer than the ones seen.
    /// </summary>
    public TransferPlan WithFreshSnapshots(IReadOnlyDictionary<Address, Account> newer) => newer.Count == 0
        ? this
        : this with
        {
            Accounts = Accounts.ToDictionary(seen => seen.Key, seen => newer.GetValueOrDefault(seen.Key) ?? seen.Value),
        };
}
