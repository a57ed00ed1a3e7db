namespace SagaLedger.Client;

/// <summary>
/// What applies to every write of a ledger that <see cref="ILedger.With"/> gives. Calling that again adds to the
/// options: what the later call leaves unset stays as it was, so a dry run stays a dry run.
/// </summary>
public sealed record WriteOptions
{
    /// <summary>Answers as usual, and stores nothing.</summary>
    public bool DryRun { get; init; }

    /// <summary>
    /// Names one write, and makes it safe to send again later. Beside a transfer's <c>Id</c>, it must be the same.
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

    internal WriteOptions With(WriteOptions later) => new()
    {
        DryRun = DryRun || later.DryRun,
        IdempotencyKey = later.IdempotencyKey ?? IdempotencyKey,
        SchemaVersion = later.SchemaVersion ?? SchemaVersion,
        Reason = later.Reason ?? Reason,
        ExpandBalances = ExpandBalances || later.ExpandBalances,
        Actor = later.Actor ?? Actor,
    };

    internal Refusal? RefusalForPipelines() =>
        this == new WriteOptions() ? null : new("VALIDATION", "Pipelines and exporters take no write options.");

    /// <summary>
    /// Gives a write its one key: the id in its body, or else the key of these options, or else a new one.
    /// </summary>
    internal WriteIdentity Identify(object? body = null)
    {
        var id = body switch
        {
            TransferRequest transfer => transfer.Id,
            RefundRequest refund => refund.Id,
            SubmitBatch batch => batch.Id,
            UpdateAccount update => update.Id,
            _ => null,
        };

        var key = id ?? IdempotencyKey ?? MadeUpKeys.Next();
        return id is not null && IdempotencyKey is not null && id != IdempotencyKey
            ? new(Conflict: new("VALIDATION", "id: differs from the IdempotencyKey; they are the same thing"))
            : WithSchemaOf(body, new(key, body is TransferRequest or RefundRequest ? key : null));
    }

    /// <summary>
    /// A capture or a void that is repeated without a key is a replay, so only an adjustment is given one.
    /// </summary>
    internal WriteIdentity IdentifyStep(string hold, object? body = null) => WithSchemaOf(
        body, new(IdempotencyKey ?? (body is AdjustRequest { AdjustmentId: null } ? MadeUpKeys.Next() : null), hold));

    // A command is the request that it extends, and that request's route has no such member.
    private WriteIdentity WithSchemaOf(object? body, WriteIdentity write)
    {
        var own = (body as SubmitBatch)?.SchemaVersion ?? (body as UpdateAccount)?.SchemaVersion
            ?? (body as RefundTransfer)?.SchemaVersion ?? (body as AdjustHold)?.SchemaVersion;
        return own is not null && SchemaVersion is not null && own != SchemaVersion
            ? new(Conflict: new("VALIDATION", "schemaVersion: is given twice, with different values"))
            : write with { SchemaVersion = own ?? SchemaVersion };
    }
}
