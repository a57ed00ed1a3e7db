namespace SagaLedger.Client;

/// <summary>
/// Options for every write that is made through the result of <see cref="ILedger.With"/>. A second call of that adds to
/// the options of the first, so a dry run stays a dry run.
/// </summary>
public sealed record WriteOptions
{
    /// <summary>Answers as usual, and stores nothing.</summary>
    public bool DryRun { get; init; }

    /// <summary>
    /// Names one write, so that it is safe to send again. If the transfer has an <c>Id</c>, the two must be the same.
    /// </summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>
    /// The reason for a change to an account, a step of a hold, a revert or an abort. Any other write with a reason is
    /// refused.
    /// </summary>
    public string? Reason { get; init; }

    /// <summary>Whether a transfer comes with the balances of its accounts.</summary>
    public bool ExpandBalances { get; init; }

    /// <summary>
    /// Who makes the write, for the log. Only an embedded ledger accepts this. A server takes the actor from the
    /// credentials, so the HTTP client refuses it.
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

    internal Refusal? RefusalForBank() => Reason is null && SchemaVersion is null
        ? null
        : new("VALIDATION", "Reconciliation writes nothing to the log, so it takes no reason and no schema version.");

    internal Refusal? RefusalForServer() =>
        Actor is not null ? new("VALIDATION", "actor: a server goes by the credentials alone")
        : IdempotencyKey is "" ? new("VALIDATION", "The idempotency key must not be empty.")
        : null;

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
            SetLimit limit => limit.Id,
            _ => null,
        };
        if (body is SetLimit { Reason: { } reason } && reason != Reason)
            return new(
                Conflict: new("VALIDATION", "reason: give it in the WriteOptions, or send the command in a batch"));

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
