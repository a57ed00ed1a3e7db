namespace SagaLedger.Core.Accounts;

/// <summary>The numbers are part of the snapshot hash.</summary>
public enum PolicyType
{
    NoOverdraft = 0,
    CappedOverdraft = 1,
    UncappedOverdraft = 2,
    SystemAccount = 3,
    ExternalAccount = 4,
    OverdraftOnRequest = 5,
}

/// <summary>How far below zero an account may go, in each asset.</summary>
/// <param name="Floor">Zero, except for a capped overdraft.</param>
/// <param name="Floors">The assets that have a floor of their own, in order. Null for none.</param>
public sealed record Policy(PolicyType Type, Amount Floor = default, ImmutableArray<AssetFloor>? Floors = null)
{
    public static Policy NoOverdraft { get; } = new(PolicyType.NoOverdraft);

    public static Policy External { get; } = new(PolicyType.ExternalAccount);

    public static Policy OnRequest { get; } = new(PolicyType.OverdraftOnRequest);

    public static Policy Capped(Amount floor) => new(PolicyType.CappedOverdraft, floor);

    /// <summary>The lowest available balance, when the transfer grants nothing; null when there is none.</summary>
    public Amount? LowestBalance(Asset asset) =>
        Type is PolicyType.UncappedOverdraft or PolicyType.SystemAccount or PolicyType.ExternalAccount
            ? null
            : Floors?.FirstOrDefault(own => own.Asset == asset)?.Floor ?? Floor;

    public bool Equals(Policy? other) =>
        other is not null && (Type, Floor) == (other.Type, other.Floor)
            && (Floors ?? []).SequenceEqual(other.Floors ?? []);

    public override int GetHashCode() => HashCode.Combine(Type, Floor);
}

public sealed record AssetFloor(Asset Asset, Amount Floor);
