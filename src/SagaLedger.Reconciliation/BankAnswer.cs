namespace SagaLedger.Reconciliation;

/// <summary>What an operation gives: a value, or a refusal.</summary>
public sealed record BankAnswer<T>(T? Value, Rejection? Rejection = null, bool IsReplay = false)
    where T : class
{
    public static implicit operator BankAnswer<T>(T value) => new(value);

    public static implicit operator BankAnswer<T>(Rejection rejection) => new(Value: null, rejection);
}

/// <summary>What a caller says about a change, beside its content.</summary>
/// <param name="Key">The idempotency key.</param>
public sealed record BankChange(string? Key = null, bool IsDryRun = false, string? Actor = null);
