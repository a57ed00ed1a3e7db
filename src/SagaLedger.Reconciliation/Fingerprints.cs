using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using SagaLedger.Reconciliation.Files;

namespace SagaLedger.Reconciliation;

/// <summary>Hashes of content. They are stored, so what goes into one must not change.</summary>
internal static class Fingerprints
{
    public static Guid Of(params IEnumerable<object?> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var part in parts)
        {
            var text = part is null ? null : Convert.ToString(part, CultureInfo.InvariantCulture);
            hash.AppendData(Encoding.UTF8.GetBytes($"{text?.Length}:{text}"));
        }

        return new(hash.GetHashAndReset().AsSpan(0, 16));
    }

    /// <summary>One for each statement of a file. Two statements of one file that look alike are two.</summary>
    public static Guid[] OfEach(IEnumerable<FileStatement> statements)
    {
        Dictionary<Guid, int> seen = [];
        return
        [
            .. statements.Select(statement => Of(PartsOf(statement)))
                .Select(content => Of(content, seen[content] = seen.GetValueOrDefault(content) + 1)),
        ];
    }

    private static IEnumerable<object?> PartsOf(FileStatement statement)
    {
        var (account, from, lastDay, opening, closing, lines) = statement;
        object?[] head = [account, from.DayNumber, lastDay.DayNumber, opening, closing];
        return head.Concat(lines.SelectMany(PartsOf));
    }

    private static object?[] PartsOf(FileLine line) =>
        [line.Date.DayNumber, line.Amount, line.Text, line.References.Count, .. line.References];
}
