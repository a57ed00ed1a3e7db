using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.Ledgers;

/// <summary>
/// The part of a ledger that some requests need, in memory. Requests say what they want, the store loads it, and
/// the rules read it without I/O. A layer over other facts holds changes that can still be thrown away.
/// </summary>
public sealed class Facts(Facts? below = null)
{
    /// <summary>The facts that this layer lies over.</summary>
    public Facts? Below => below;

    public FactTable<Address, AccountState> Accounts { get; } = new(below?.Accounts);

    public FactTable<PositionKey, Position> Positions { get; } = new(below?.Positions);

    /// <summary>The assets of each account's stored positions. An account may have very many.</summary>
    public FactTable<Address, Asset[]> StoredAssets { get; } = new(below?.StoredAssets);

    public FactTable<string, Book> Books { get; } = new(below?.Books);

    public FactTable<string, Hold> Holds { get; } = new(below?.Holds);

    public FactTable<long, Transaction> Transactions { get; } = new(below?.Transactions);

    /// <summary>The log entry that claimed each transfer id or idempotency key.</summary>
    public FactTable<string, LogEntry> Keys { get; } = new(below?.Keys);

    /// <summary>Log entries by their ids. Of those that are not stored yet, it has the ones that end holds.</summary>
    public FactTable<long, LogEntry> Entries { get; } = new(below?.Entries);

    /// <summary>Whether each transaction is reverted.</summary>
    public FactTable<long, bool> Reverted { get; } = new(below?.Reverted);

    /// <summary>The metadata of each transaction, if that has been edited since it was committed.</summary>
    public FactTable<long, Metadata> EditedMetadata { get; } = new(below?.EditedMetadata);

    /// <summary>The metadata that each transaction was committed with.</summary>
    public FactTable<long, Metadata> FirstMetadata { get; } = new(below?.FirstMetadata);

    /// <summary>Whether each reference is in use.</summary>
    public FactTable<string, bool> References { get; } = new(below?.References);

    public FactTable<CommandId, Rejection> RefusedCommands { get; } = new(below?.RefusedCommands);

    public FactTable<string, Schema> Schemas { get; } = new(below?.Schemas);

    /// <summary>The sum of each transfer's refunds.</summary>
    public FactTable<string, Amount[]> Refunds { get; } = new(below?.Refunds);

    /// <summary>The id of each transaction's transfer. For one that is not stored, only once it has a refund.</summary>
    public FactTable<long, string> Owners { get; } = new(below?.Owners);

    /// <summary>As it is stored. A draft keeps only its changes.</summary>
    public FactTable<PositionKey, Amount> StoredIncoming { get; } = new(below?.StoredIncoming);

    /// <summary>The ledger's limits, which are loaded together as the only fact of their kind.</summary>
    public FactTable<ValueTuple, LimitList> LedgerLimits { get; } = new(below?.LedgerLimits);

    /// <summary>What limits have counted for each position.</summary>
    public FactTable<PositionKey, Usage> Usage { get; } = new(below?.Usage);

    public LimitList LimitsOfLedger
    {
        get => LedgerLimits[default] ?? LimitList.Empty;
        internal set => LedgerLimits[default] = value;
    }

    /// <summary>How much may be loaded into the lowest layer.</summary>
    public long MostBytes { get; init; } = Limits.LoadedBytes;

    /// <summary>Roughly how much has been.</summary>
    public long LoadedBytes { get; private set; }

    public bool IsWanting =>
        IsWantingRows || Keys.Wanted.Count + References.Wanted.Count + RefusedCommands.Wanted.Count > 0;

    /// <summary>Whether anything is wanted beside ids, references and messages, which are usually new.</summary>
    public bool IsWantingRows => Accounts.Wanted.Count + Positions.Wanted.Count + StoredAssets.Wanted.Count
        + Books.Wanted.Count + Holds.Wanted.Count + Transactions.Wanted.Count + Entries.Wanted.Count
        + Reverted.Wanted.Count + EditedMetadata.Wanted.Count + FirstMetadata.Wanted.Count
        + Schemas.Wanted.Count + Refunds.Wanted.Count + Owners.Wanted.Count + StoredIncoming.Wanted.Count
        + LedgerLimits.Wanted.Count + Usage.Wanted.Count > 0;

    // The assets of the positions that are not stored yet. It is never loaded.
    private FactTable<Address, ImmutableStack<Asset>> NewAssets { get; } = new(below?.NewAssets);

    /// <returns>The ledger's limits, or none while they are not loaded.</returns>
    public LimitList WantLimitsOfLedger() => LedgerLimits.Want(key: default) ?? LimitList.Empty;

    /// <summary>
    /// Asks for the accounts that the movements name, with their positions and what their limits read.
    /// </summary>
    public void WantAccountsOf(ImmutableArray<Movement> movements)
    {
        this.WantAccountsAndLimitsOf(movements);
        foreach (var movement in movements)
        {
            Positions.Want(new PositionKey(movement.Source, movement.Asset));
            Positions.Want(new PositionKey(movement.Destination, movement.Asset));
        }
    }

    public void WantBalancesOf(ImmutableArray<Movement> movements)
    {
        Positions.Want(PositionKey.Of(movements));
        StoredIncoming.Want(PositionKey.Of(movements));
    }

    /// <summary>Every asset that an account has used, as far as is known. It asks for the rest.</summary>
    public IEnumerable<Asset> WantAssetsOf(Address address)
    {
        var stored = StoredAssets.Want(address) ?? [];
        return NewAssets.TryGet(address, out var added) ? stored.Concat(added!) : stored;
    }

    public void WantPositionsOf(Address address) =>
        Positions.Want(WantAssetsOf(address).Select(asset => new PositionKey(address, asset)));

    public IEnumerable<Position> PositionsOf(Address address) =>
        WantAssetsOf(address).Select(asset => Positions[new(address, asset)]!);

    /// <summary>Whether an id, a reference or a message that this layer has loaded has been seen before.</summary>
    public bool HasRepeats() =>
        Keys.Known.Values.Any(entry => entry is not null) || References.Known.Values.Contains(true)
        || RefusedCommands.Known.Values.Any(refusal => refusal is not null);

    public void CountLoaded(long bytes)
    {
        if (below is not null)
            below.CountLoaded(bytes);
        else if ((LoadedBytes += bytes) > MostBytes)
            throw new TooMuchWorkException($"read more than the limit of {MostBytes >> 20} MiB of stored records");
    }

    /// <summary>Ends a load: whatever the store did not supply does not exist.</summary>
    public void MarkRestAbsent()
    {
        Accounts.MarkRestAbsent();
        Positions.MarkRestAbsent();
        StoredAssets.MarkRestAbsent();
        Books.MarkRestAbsent();
        Holds.MarkRestAbsent();
        Transactions.MarkRestAbsent();
        Keys.MarkRestAbsent();
        Entries.MarkRestAbsent();
        Reverted.MarkRestAbsent();
        EditedMetadata.MarkRestAbsent();
        FirstMetadata.MarkRestAbsent();
        References.MarkRestAbsent();
        RefusedCommands.MarkRestAbsent();
        Schemas.MarkRestAbsent();
        Refunds.MarkRestAbsent();
        Owners.MarkRestAbsent();
        StoredIncoming.MarkRestAbsent();
        LedgerLimits.MarkRestAbsent();
        Usage.MarkRestAbsent();
    }

    internal void AddAsset(Address address, Asset asset) =>
        NewAssets[address] = (NewAssets.TryGet(address, out var added) ? added! : []).Push(asset);

    internal void MergeDown()
    {
        Accounts.MergeDown();
        Positions.MergeDown();
        NewAssets.MergeDown();
        Books.MergeDown();
        Holds.MergeDown();
        Transactions.MergeDown();
        Keys.MergeDown();
        Entries.MergeDown();
        Reverted.MergeDown();
        EditedMetadata.MergeDown();
        FirstMetadata.MergeDown();
        References.MergeDown();
        RefusedCommands.MergeDown();
        Schemas.MergeDown();
        Refunds.MergeDown();
        Owners.MergeDown();
        LedgerLimits.MergeDown();
        Usage.MergeDown();
    }
}
