namespace SagaLedger.Core.Ledgers;

public enum HashMode
{
    Sync,
    Async,
    Disabled,
}

/// <summary>What a ledger stores beyond its log. They are fixed at creation.</summary>
public sealed class LedgerFeatures
{
    private const string Moves = "MOVES_HISTORY";
    private const string Effective = "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES";
    private const string Hash = "HASH_LOGS";
    private const string AccountHistory = "ACCOUNT_METADATA_HISTORY";
    private const string TransactionHistory = "TRANSACTION_METADATA_HISTORY";
    private const string Segments = "INDEX_ADDRESS_SEGMENTS";
    private const string TransactionAccounts = "INDEX_TRANSACTION_ACCOUNTS";

    // The default comes first.
    private static readonly Dictionary<string, string[]> Choices = new()
    {
        [Moves] = ["ON", "OFF"],
        [Effective] = ["SYNC", "DISABLED"],
        [Hash] = ["SYNC", "ASYNC", "DISABLED"],
        [AccountHistory] = ["SYNC", "DISABLED"],
        [TransactionHistory] = ["SYNC", "DISABLED"],
        [Segments] = ["ON", "OFF"],
        [TransactionAccounts] = ["ON", "OFF"],
    };

    private LedgerFeatures(Metadata values)
    {
        Values = values;
        MovesHistory = IsOn(Moves);
        EffectiveVolumes = MovesHistory && IsOn(Effective);
        HashLogs = Enum.Parse<HashMode>(values[Hash], ignoreCase: true);
        AccountMetadataHistory = IsOn(AccountHistory);
        TransactionMetadataHistory = IsOn(TransactionHistory);
        IndexAddressSegments = IsOn(Segments);
        IndexTransactionAccounts = IsOn(TransactionAccounts);

        bool IsOn(string name) => values[name] == Choices[name][0];
    }

    public static LedgerFeatures Default { get; } = Parse(Metadata.Empty);

    public Metadata Values { get; }

    public bool MovesHistory { get; }

    /// <summary>Effective volumes live on the history of moves, so they need it too.</summary>
    public bool EffectiveVolumes { get; }

    public HashMode HashLogs { get; }

    public bool AccountMetadataHistory { get; }

    public bool TransactionMetadataHistory { get; }

    public bool IndexAddressSegments { get; }

    public bool IndexTransactionAccounts { get; }

    /// <summary>Features that are not named get their defaults.</summary>
    public static LedgerFeatures Parse(Metadata chosen)
    {
        foreach (var (name, value) in chosen)
        {
            if (!Choices.TryGetValue(name, out var allowed))
            {
                throw new InvalidInputException(
                    "features", $"{UserText.Quote(name)} is not one of {string.Join(", ", Choices.Keys)}");
            }

            if (!allowed.Contains(value))
                throw new InvalidInputException($"features.{name}", $"must be {string.Join(" or ", allowed)}");
        }

        var defaults = Metadata.From(Choices.Select(choice => KeyValuePair.Create(choice.Key, choice.Value[0])));
        return new(defaults.With(chosen));
    }
}
