namespace SagaLedger.Core;

/// <summary>The published limits. Each refusal names the limit that was passed.</summary>
public static class Limits
{
    public const int RequestBytes = 4 << 20;
    public const int BulkBytes = 32 << 20;
    public const int Movements = 10_000;
    public const int BulkElements = 10_000;
    public const int AmountDigits = 256;
    public const int AddressBytes = 1_024;
    public const int ReferenceBytes = 1_024;
    public const int IdCharacters = 255;
    public const int MetadataKeys = 1_000;
    public const int MetadataKeyBytes = 255;
    public const int MetadataValueBytes = 64 << 10;

    /// <summary>
    /// Every version repeats its whole metadata, so a small request can ask for a great deal of writing.
    /// </summary>
    public const int RewrittenMetadata = 64 << 20;

    /// <summary>The movements of writes that must commit together.</summary>
    public const int AtomicMovements = 100_000;

    /// <summary>The entries and account versions that they may add.</summary>
    public const int AtomicRows = 200_000;

    /// <summary>The stored accounts, holds and transactions that they may read.</summary>
    public const int LoadedBytes = 192 << 20;

    /// <summary>How long deciding them may take.</summary>
    public const int DecidingSeconds = 15;

    /// <summary>The captures and adjustments that may leave one hold open.</summary>
    public const int HoldSteps = 1_000;

    /// <summary>Each of them keeps an amount for every movement.</summary>
    public const int HoldStepAmounts = 100_000;

    /// <summary>Of one transfer; and the floors, and the assets, of one account.</summary>
    public const int Rules = 1_000;

    /// <summary>A page of a list ends early, once about this much has been read for it.</summary>
    public const int PageBytes = 8 << 20;

    /// <summary>The names, values and brackets of one JSON document, each of which takes memory to parse.</summary>
    public const int JsonTokens = 6_000_000;

    /// <summary>How many limits on sending and holding a ledger may have.</summary>
    public const int LedgerLimits = 100;

    /// <summary>How many an account may have of its own, beside the ledger's.</summary>
    public const int AccountLimits = 20;

    /// <summary>The address patterns, and the metadata keys, that choose the accounts of one limit.</summary>
    public const int LimitSelectors = 20;

    /// <summary>The counts that one transfer, or one hold with all its rises, may add to.</summary>
    public const int CountersOfWrite = 50_000;

    /// <summary>The changes to such counts that writes which must commit together may make.</summary>
    public const int AtomicCounterUpdates = 1_000_000;

    public const int ReasonBytes = 1_024;

    public const int Nesting = 64;
    public const int ScriptBytes = 256 << 10;
    public const int WaitingWrites = 50_000;
}
