namespace SagaLedger.Core.Accounts;

/// <summary>An account's latest version, and its dates.</summary>
/// <param name="FirstUsage">The earliest timestamp that names the account; backdating lowers it.</param>
public sealed record AccountState(Account Account, DateTime FirstUsage, DateTime InsertedAt, DateTime UpdatedAt);
