namespace SagaLedger.Client;

/// <summary>The body of an answer with one result. A rejected transfer has both a result and an error.</summary>
public sealed record DataEnvelope<T>(T Data, string? ErrorCode = null, string? ErrorMessage = null);

/// <summary>The body of an answer with a page of results.</summary>
public sealed record CursorEnvelope<T>(Cursor<T> Cursor);

/// <summary>One page of a list.</summary>
/// <param name="Next">Pass it as <c>cursor</c> to get the following page.</param>
public sealed record Cursor<T>(
    int PageSize, bool HasMore, IReadOnlyList<T> Data, string? Previous = null, string? Next = null);

/// <summary>The body of a refusal.</summary>
public sealed record LedgerError(string ErrorCode, string ErrorMessage, string? Details = null);
