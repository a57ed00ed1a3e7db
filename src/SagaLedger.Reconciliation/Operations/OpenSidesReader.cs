using SagaLedger.Reconciliation.Matching;
using SagaLedger.Reconciliation.Store;
using BankLine = SagaLedger.Client.BankLine;

namespace SagaLedger.Reconciliation.Operations;

/// <summary>
/// Gathers open lines, and the transactions that they may be. It looks up each word of a line, so a few lines cost
/// little however long the ledger's history is. For many words, it reads the ledger's names once to sift them.
/// </summary>
internal sealed class OpenSidesReader(BankSession session)
{
    // Looking up one word costs about as much as passing over this many entries of the log.
    private const int EntriesPerLookUp = 10;

    private readonly List<OpenLine> lines = [];
    private readonly Dictionary<string, long[]> named = [];
    private readonly Dictionary<long, int> signs = [];
    private long lookedUp;
    private NameFilter? filter;

    /// <summary>The lines' text is not kept, so any number may be added, a batch at a time.</summary>
    public async Task AddAsync(IReadOnlyList<BankLine> open)
    {
        HashSet<string> phraseStarts = [];
        await foreach (var words in BatchesAsync(open.SelectMany(line => LineNames.Leading(line.Text))))
            phraseStarts.UnionWith(await session.Entries.FindPhraseStartsAsync(words));

        var possible = open.SelectMany(line => LineNames.Possible(line.References, line.Text, phraseStarts.Contains));
        await foreach (var names in BatchesAsync(possible.Where(name => !named.ContainsKey(name))))
        {
            var rows = await session.Entries.FindNamedAsync(names);
            rows.ForEach(row => signs[row.Id] = row.Sign);
            foreach (var found in rows.GroupBy(row => row.Name, row => row.Id))
                named[found.Key] = [.. found.Distinct().Order()];
        }

        lines.AddRange(open.Select(line => new OpenLine(
            line.Id,
            line.Date,
            line.Amount,
            LineNames.Named(line.References, line.Text, phraseStarts.Contains, named.ContainsKey))));
    }

    /// <summary>The lines, in the order in which they were added, and what they name.</summary>
    public OpenSides WithoutTransactions() => new(lines, [], named, signs, ToleranceDays: 0);

    public async Task<OpenSides> FinishAsync(int toleranceDays)
    {
        if (lines is [])
            return new([], [], named, signs, toleranceDays);

        var transactions = await session.Entries.ListOpenAsync(
            from: lines.Min(line => line.Date).AddDays(-toleranceDays).Midnight(),
            to: lines.Max(line => line.Date).AddDays(toleranceDays + 1).Midnight(),
            amounts: [.. lines.Select(line => line.Amount).Distinct()]);

        var missing = named.Values.SelectMany(ids => ids).ToHashSet();
        missing.ExceptWith(transactions.Select(each => each.Id));
        foreach (var ids in missing.Chunk(BankColumns.BatchRows))
        {
            transactions.AddRange(
                from each in await session.Entries.FindAsync(ids)
                where each.MatchId is null
                select new OpenTransaction(each.TransactionId, each.Timestamp.UtcDateTime, each.Amount));
        }

        return new(lines, transactions, named, signs, toleranceDays);
    }

    /// <summary>Those of the words that are worth looking up.</summary>
    private async IAsyncEnumerable<string[]> BatchesAsync(IEnumerable<string> words)
    {
        var possible =
            words.Where(word => word.Length is > 0 and <= Limits.ReferenceBytes && filter?.MayHave(word) != false);
        foreach (var batch in possible.Distinct().Chunk(BankColumns.BatchRows))
        {
            yield return batch;

            lookedUp += batch.Length;
            if (filter is null && lookedUp >= BankColumns.BatchRows
                && await session.Entries.CountLogAsync() is var entries && entries <= EntriesPerLookUp * lookedUp)
            {
                await session.Entries.AddNamesAsync(filter = new(entries));
            }
        }
    }
}
