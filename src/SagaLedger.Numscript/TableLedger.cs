namespace SagaLedger.Numscript;

/// <summary>Balances and metadata given by hand, to try a script on.</summary>
public sealed class TableLedger : IScriptLedger
{
    public Dictionary<PositionKey, Amount> Balances { get; } = [];

    public Dictionary<Address, Metadata> Metadata { get; } = [];

    public Amount BalanceOf(Address account, Asset asset) => Balances.GetValueOrDefault(new(account, asset));

    public IEnumerable<Asset> AssetsOf(Address account) =>
        Balances.Keys.Where(key => key.Address == account).Select(key => key.Asset);

    public Metadata? MetadataOf(Address account) => Metadata.GetValueOrDefault(account);
}
