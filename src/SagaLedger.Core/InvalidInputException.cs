namespace SagaLedger.Core;

/// <summary>Input that is malformed whatever the ledger holds. It is refused before anything is stored.</summary>
public sealed class InvalidInputException(string message) : Exception(message)
{
    public InvalidInputException(string field, string problem)
        : this($"{field}: {problem}")
    {
    }

    public string Code { get; init; } = ErrorCodes.Validation;
}
