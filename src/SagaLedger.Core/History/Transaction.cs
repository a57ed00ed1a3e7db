namespace SagaLedger.Core.History;

/// <summary>A committed transfer. Only its metadata and its reverted mark ever change.</summary>
/// <param name="Timestamp">When it takes effect, which may be before or after it was inserted.</param>
public sealed record Transaction(
    long Id,
    ImmutableArray<Movement> Movements,
    Metadata Metadata,
    DateTime Timestamp,
    string? Reference,
    DateTime InsertedAt,
    DateTime UpdatedAt,
    DateTime? RevertedAt = null,
    string? Template = null)
{
    public static Rejection NotFound(long id) => new(ErrorCodes.NotFound, $"Transaction {id} does not exist.");
}
