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
}
