namespace SagaLedger.Server.Access;

public enum Scope
{
    None,
    Read,
    Write,
}

/// <summary>Who the credentials of a request say it comes from, and what they allow.</summary>
/// <param name="Actor">The key's name or the token's subject, if there is one.</param>
/// <param name="Ledgers">Null unless the caller is limited to some ledgers.</param>
public sealed record Caller(Scope Scope, string? Actor = null, LedgerPatterns? Ledgers = null)
{
    /// <summary>One whose credentials are missing or wrong.</summary>
    public static Caller Stranger { get; } = new(Scope.None);

    /// <summary>Everyone, while authentication is off.</summary>
    public static Caller Trusted { get; } = new(Scope.Write);

    public bool IsLimited => Ledgers is not null;

    /// <param name="ledger">Null for what belongs to no ledger, which is not for a limited caller.</param>
    public bool MayUse(string? ledger) =>
        Scope != Scope.None && (Ledgers is null || (ledger is not null && Ledgers.Match(ledger)));
}
