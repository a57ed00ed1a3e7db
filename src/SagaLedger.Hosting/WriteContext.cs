namespace SagaLedger.Hosting;

/// <summary>What a caller says about a write, beside its content.</summary>
internal sealed record WriteContext
{
    public static WriteContext None { get; } = new();

    /// <summary>The idempotency key.</summary>
    public string? Key { get; init; }

    public bool IsDryRun { get; init; }

    public Write ToWrite(WriteRequest request, string? key) =>
        new(request, key is null ? null : UserText.CheckId(key, "id"));
}
