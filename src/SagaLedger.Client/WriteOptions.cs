namespace SagaLedger.Client;

/// <summary>What applies to every write of a ledger that <see cref="ILedger.With"/> gives.</summary>
public sealed record WriteOptions
{
    /// <summary>Answers as usual, and stores nothing.</summary>
    public bool DryRun { get; init; }

    /// <summary>
    /// For one write that has no id of its own, such as a revert. It makes that write safe to send again later.
    /// </summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>
    /// Why, for a change to an account, a step of a hold, a revert or an abort. Other writes refuse it.
    /// </summary>
    public string? Reason { get; init; }

    /// <summary>Whether a transfer comes with the balances of its accounts.</summary>
    public bool ExpandBalances { get; init; }

    /// <summary>
    /// Who writes. In process only: a server goes by the credentials alone, so its client refuses this.
    /// </summary>
    public string? Actor { get; init; }
}
