using System.Buffers;
using System.Text.RegularExpressions;

namespace SagaLedger.Core.Ledgers;

/// <summary>An isolated set of accounts with one ordered log.</summary>
/// <param name="Bucket">The PostgreSQL schema that holds it.</param>
/// <param name="Server">The configured PostgreSQL server that holds the bucket; null for the main one.</param>
public sealed partial record Ledger(
    int Id,
    string Name,
    string Bucket,
    LedgerFeatures Features,
    Metadata Metadata,
    DateTime AddedAt,
    string? Server = null,
    DateTime? DeletedAt = null)
{
    public const string DefaultBucket = "_default";

    private static readonly SearchValues<char> Allowed =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");

    public static bool IsValidName(string name) => NameForm().IsMatch(name);

    /// <summary>Checks the name of a ledger, a bucket or a book.</summary>
    public static string CheckName(string name, string field) => IsValidName(name)
        ? name
        : throw new InvalidInputException(
            field,
            $"{UserText.Quote(name)} is not a valid name{StrayCharacter.Clause(name, Allowed)}; "
            + "it must be 1 to 63 letters, digits, _ or -, in ASCII");

    [GeneratedRegex(@"^[0-9a-zA-Z_-]{1,63}\z")]
    private static partial Regex NameForm();
}
