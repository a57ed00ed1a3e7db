using System.IO.Enumeration;

namespace SagaLedger.Server.Access;

/// <summary>The ledgers that a key is limited to, as names in which <c>*</c> stands for any characters.</summary>
public sealed class LedgerPatterns(IEnumerable<string> patterns)
{
    public ImmutableArray<string> All { get; } = [.. patterns.Distinct().Order(StringComparer.Ordinal)];

    public static bool IsValid(string pattern) => Ledger.IsValidName(pattern.Replace('*', '_'));

    public bool Match(string ledger) =>
        All.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, ledger, ignoreCase: false));
}
