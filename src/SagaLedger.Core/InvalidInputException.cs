namespace SagaLedger.Core;

/// <summary>Input that is malformed whatever the ledger holds. It is refused before anything is stored.</summary>
public class InvalidInputException(string message) : Exception(message)
{
    public InvalidInputException(string field, string problem)
        : this($"{field}: {problem}")
    {
    }

    public string Code { get; init; } = ErrorCodes.Validation;
}

/// <summary>Writes that are too much for one turn. Those that need not commit together are split and run.</summary>
public sealed class TooMuchWorkException(string limit)
    : InvalidInputException($"The request would {limit}. Send fewer changes at a time.");
