namespace SagaLedger.Core.Reads;

/// <param name="Field">In snake case; one that the list can be sorted by.</param>
public sealed record Sort(string Field, bool Descending);

/// <summary>What each list can be sorted by.</summary>
public static class SortFields
{
    public static string[] Transactions { get; } = ["id", "timestamp", "inserted_at", "updated_at", "reverted_at"];

    public static string[] Accounts { get; } = ["address", "first_usage", "insertion_date", "updated_at"];

    public static string[] Logs { get; } = ["id", "date"];

    public static string[] Volumes { get; } = ["account", "address"];

    public static string[] Schemas { get; } = ["created_at", "version"];
}
