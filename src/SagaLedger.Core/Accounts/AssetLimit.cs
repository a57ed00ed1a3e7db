namespace SagaLedger.Core.Accounts;

/// <summary>The only assets that an account sends and receives, in order.</summary>
public sealed record AssetLimit(ImmutableArray<Asset> Only)
{
    public bool Equals(AssetLimit? other) => other is not null && Only.SequenceEqual(other.Only);

    public override int GetHashCode() => Only.Length;
}
