namespace SagaLedger.Core.Accounts;

/// <summary>An account's latest version, its dates, and its position in every asset that it has used.</summary>
/// <param name="FirstUsage">The earliest timestamp that names the account; backdating lowers it.</param>
public sealed record AccountState(
    Account Account,
    DateTime FirstUsage,
    DateTime InsertedAt,
    DateTime UpdatedAt,
    ImmutableDictionary<Asset, Position> Positions)
{
    public Amount Available(Asset asset) => Positions.TryGetValue(asset, out var position) ? position.Available : 0;
}
