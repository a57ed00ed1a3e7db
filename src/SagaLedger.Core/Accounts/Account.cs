namespace SagaLedger.Core.Accounts;

/// <summary>The numbers are stored, and are part of the snapshot hash.</summary>
[Flags]
public enum AccountFlags
{
    None = 0,
    Frozen = 1 << 0,
    Closed = 1 << 1,
    User0 = 1 << 8,
    User1 = 1 << 9,
    User2 = 1 << 10,
    User3 = 1 << 11,
    User4 = 1 << 12,
    User5 = 1 << 13,
    User6 = 1 << 14,
    User7 = 1 << 15,
}

/// <summary>28 bytes that the ledger keeps for its user and never reads.</summary>
public readonly record struct UserData(UInt128 U128, ulong U64, uint U32);

/// <summary>One version of an account. It is never changed: a change appends the next version.</summary>
/// <param name="BinaryMetadata">The values that are not text, in base64. It shares no key with the others.</param>
/// <param name="Limits">Its own limits. Null for none.</param>
public sealed record Account(
    long Id,
    Address Address,
    int Version,
    Policy Policy,
    AccountFlags Flags,
    string Book,
    UserData UserData,
    Metadata Metadata,
    Metadata BinaryMetadata,
    AssetLimit? Assets = null,
    LimitList? Limits = null)
{
    public const AccountFlags StatusFlags = AccountFlags.Frozen | AccountFlags.Closed;

    public bool IsFrozen => Flags.HasFlag(AccountFlags.Frozen);

    public bool IsClosed => Flags.HasFlag(AccountFlags.Closed);

    /// <summary>Roughly what storing this version costs, beyond what every version does.</summary>
    public long StoredBytes => Metadata.StoredBytes + BinaryMetadata.StoredBytes
        + (64L * ((Policy.Floors?.Length ?? 0) + (Assets?.Only.Length ?? 0)))
        + (400L * (Limits?.All.Length ?? 0));

    public int MetadataKeyCount => Metadata.Count + BinaryMetadata.Count;

    /// <summary>The first version of an account that appears because something names it.</summary>
    public static Account Implicit(long id, Address address) => new(
        id,
        address,
        Version: 1,
        address == Address.World ? Policy.External : Policy.OnRequest,
        AccountFlags.None,
        Accounts.Book.DefaultName,
        UserData: default,
        Metadata.Empty,
        Metadata.Empty);

    public Account WithMetadata(Metadata text) => text.Count == 0
        ? this
        : this with { Metadata = Metadata.With(text), BinaryMetadata = BinaryMetadata.Without(text.Keys) };

    public Account WithBinaryMetadata(Metadata binary) =>
        this with { Metadata = Metadata.Without(binary.Keys), BinaryMetadata = BinaryMetadata.With(binary) };

    public Account WithoutMetadata(IReadOnlyCollection<string> keys) =>
        this with { Metadata = Metadata.Without(keys), BinaryMetadata = BinaryMetadata.Without(keys) };
}
