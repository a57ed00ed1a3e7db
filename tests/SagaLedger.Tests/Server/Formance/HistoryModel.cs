namespace SagaLedger.Tests.Server.Formance;

/// <summary>
/// A naive ledger history: a list of transactions and a list of edits, searched from the start for every read.
/// </summary>
internal sealed class HistoryModel(bool keepsAccountMetadata, bool keepsTransactionMetadata)
{
    public List<Tx> Transactions { get; } = [];

    /// <summary>A null value deletes its key.</summary>
    public List<(DateTime Date, string Target, string Key, string? Value)> Edits { get; } = [];

    public static bool Matches(string pattern, string address)
    {
        var (wanted, actual) = (pattern.Split(':').ToList(), address.Split(':'));
        var isPrefix = wanted.Remove("...");
        return (isPrefix ? actual.Length >= wanted.Count : actual.Length == wanted.Count)
            && wanted.Zip(actual).All(pair => pair.First == "" || pair.First == pair.Second);
    }

    public Dictionary<string, string> MetadataOf(string target, DateTime? pit)
    {
        var isTransaction = int.TryParse(target, out var id);
        var metadata = isTransaction ? new(Transactions[id - 1].Metadata) : new Dictionary<string, string>();
        var upTo = (isTransaction ? keepsTransactionMetadata : keepsAccountMetadata) ? pit : null;
        foreach (var (_, _, key, value) in Edits.Where(edit => edit.Target == target && !(edit.Date > upTo)))
        {
            if (value is null)
                metadata.Remove(key);
            else
                metadata[key] = value;
        }

        return metadata;
    }

    /// <summary>Each account, with its first usage.</summary>
    public SortedDictionary<string, DateTime> Accounts() => new(
        Transactions.SelectMany(tx =>
            tx.Movements.SelectMany(m => new[] { (m.Source.Text, tx.Timestamp), (m.Destination.Text, tx.Timestamp) }))
            .Concat(Edits.Where(edit => edit.Value is not null && !int.TryParse(edit.Target, out _))
                .Select(edit => (edit.Target, edit.Date)))
            .GroupBy(use => use.Item1, use => use.Item2)
            .ToDictionary(uses => uses.Key, uses => uses.Min()),
        StringComparer.Ordinal);

    public List<Row> Volumes(Func<Tx, bool> counts) =>
    [
        .. Transactions.Where(counts).SelectMany(tx => tx.Movements)
            .SelectMany(m => new Row[]
            {
                new(m.Source.Text, m.Asset.Text, 0, (long)m.Amount.Units),
                new(m.Destination.Text, m.Asset.Text, (long)m.Amount.Units, 0),
            })
            .GroupBy(row => (row.Account, row.Asset), (key, rows) =>
                new Row(key.Account, key.Asset, rows.Sum(r => r.Input), rows.Sum(r => r.Output)))
            .OrderBy(row => row.Account, StringComparer.Ordinal).ThenBy(row => row.Asset, StringComparer.Ordinal),
    ];

    public sealed record Tx(
        int Id, Movement[] Movements, DateTime Timestamp, DateTime InsertedAt, Dictionary<string, string> Metadata)
    {
        public DateTime? RevertedAt { get; set; }
    }

    public sealed record Row(string Account, string Asset, long Input, long Output);
}
