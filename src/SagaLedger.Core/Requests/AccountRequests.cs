namespace SagaLedger.Core.Requests;

/// <param name="Book">Null for the default book.</param>
public sealed record OpenAccount(Address Address, AccountSettings Settings, string? Book = null) : ExplainedRequest
{
    public override bool NeedsFormat3() => Settings.ChangesLimits;

    public override void Want(Facts facts)
    {
        facts.Accounts.Want(Address);
        if (Book is not null)
            facts.Books.Want(Book);
    }
}

public enum AccountAction
{
    Update,
    Freeze,
    Unfreeze,
    Close,
}

/// <param name="Settings">What an update sets.</param>
public sealed record ChangeAccount(
    Address Address, AccountAction Action, AccountSettings? Settings = null, int? IfVersion = null) : ExplainedRequest
{
    /// <summary>Whether it depends on what the account holds.</summary>
    internal bool ReadsPositions => Action == AccountAction.Close || Settings?.Policy?.Type == PolicyType.NoOverdraft;

    public override bool NeedsFormat3() => Settings is { ChangesLimits: true };

    public override void Want(Facts facts)
    {
        facts.Accounts.Want(Address);
        if (ReadsPositions)
            facts.WantPositionsOf(Address);
    }
}

/// <summary>The fields that a caller sets. A null member is left as it is, and metadata is merged by key.</summary>
public sealed record AccountSettings(
    Policy? Policy = null,
    AccountFlags? UserFlags = null,
    UInt128? U128 = null,
    ulong? U64 = null,
    uint? U32 = null,
    Metadata? Metadata = null,
    Metadata? BinaryMetadata = null,
    ImmutableArray<string>? RemovedKeys = null,
    AssetLimit? Assets = null,
    ImmutableArray<Limit>? Limits = null,
    ImmutableArray<string>? RemovedLimits = null)
{
    public bool ChangesLimits => Limits is not null || RemovedLimits is not null;

    /// <param name="now">When a new limit begins to count.</param>
    public Account ApplyTo(Account account, DateTime now)
    {
        var (u128, u64, u32) = account.UserData;
        var changed = account with
        {
            Policy = Policy ?? account.Policy,
            Flags = UserFlags is { } flags ? flags | (account.Flags & Account.StatusFlags) : account.Flags,
            UserData = new(U128 ?? u128, U64 ?? u64, U32 ?? u32),
            Assets = Assets is { Only.IsEmpty: true } ? null : Assets ?? account.Assets,
            Limits = ChangesLimits ? ApplyTo(account.Limits ?? LimitList.Empty, now) : account.Limits,
        };

        return changed
            .WithoutMetadata(RemovedKeys ?? [])
            .WithMetadata(Metadata ?? Metadata.Empty)
            .WithBinaryMetadata(BinaryMetadata ?? Metadata.Empty);
    }

    private LimitList? ApplyTo(LimitList former, DateTime now)
    {
        var kept = (RemovedLimits ?? []).Aggregate(former, (list, name) => list.Without(name));
        var all = (Limits ?? []).Aggregate(kept, (list, set) => list.With(set.Replacing(former.Find(set.Name), now)));
        return all.All.IsEmpty ? null : all;
    }
}

public sealed record DefineBook(Book Book) : WriteRequest, ILedgerSetting
{
    public override void Want(Facts facts)
    {
        // A definition replaces the one before it, unread.
    }

    public Decision Decide(LedgerDraft ledger) => new BookDefined(Book);
}


