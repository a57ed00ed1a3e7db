namespace SagaLedger.Hosting.Formance;

/// <summary>Reads transactions, as Formance shows them.</summary>
internal sealed class TransactionReads(StoredLedger stored)
{
    private LedgerFeatures Features => stored.Ledger.Features;

    public static long CheckId(long? id) => id >= 0
        ? id.Value
        : throw new InvalidInputException("id", id is null ? "is required" : "must be zero or more");

    public Task<TransactionBody?> FindAsync(long id, DateTime? pit = null, Expansion expansion = default) =>
        expansion.ReadAsync(stored, async state => await state.Transactions.FindAsync(CheckId(id), pit) is { } found
            ? (await ToBodiesAsync(state, [found], expansion))[0]
            : null);

    public Task<Page<TransactionBody>> ListAsync(ListQuery asked, Expansion expansion = default) =>
        asked.FitAsync(query => expansion.ReadAsync(stored, async state =>
        {
            var page = await state.Transactions.ListAsync(query.Filter, query.Pit, query.Sort, query.Page);
            return page.With(await ToBodiesAsync(state, page.Items, expansion));
        }));

    public Task<long> CountAsync(Filter filter, DateTime? pit) => stored.Transactions.CountAsync(filter, pit);

    /// <summary>For each of Formance's writes that has a transaction: that, with all four maps of volumes.</summary>
    /// <returns>Null if there is no such write.</returns>
    public async ValueTask<TransactionBody?[]?> DescribeAsync(
        IReadOnlyList<Write> writes, IReadOnlyList<Outcome> outcomes)
    {
        TransactionBody?[]? bodies = null;
        List<(int Index, Transaction Transaction)> repeated = [];
        for (var i = 0; i < outcomes.Count; i++)
        {
            if (writes[i].Request is not (CreateTransaction or RevertTransaction))
                continue;

            // A new transaction's volumes come with it. Only a repeated one's must be read.
            bodies ??= new TransactionBody?[outcomes.Count];
            if (outcomes[i] is { IsReplay: true, Log.Event: TransactionEvent first })
                repeated.Add((i, first.Transaction));
            else
                bodies[i] = TransactionMapping.ToBody(outcomes[i], Features);
        }

        // Many short reverts can repeat one large transaction.
        var distinct = repeated.Select(replay => replay.Transaction).DistinctBy(first => first.Id).ToList();
        var read = distinct is []
            ? []
            : await ToBodiesAsync(stored, distinct, new(Volumes: true, EffectiveVolumes: true));
        var byId = distinct.Select(first => first.Id).Zip(read).ToDictionary();
        foreach (var (index, transaction) in repeated)
            bodies![index] = byId[transaction.Id];

        return bodies;
    }

    private async Task<List<TransactionBody>> ToBodiesAsync(
        StoredLedger state, IReadOnlyList<Transaction> transactions, Expansion expansion)
    {
        expansion = expansion with { EffectiveVolumes = expansion.EffectiveVolumes && Features.EffectiveVolumes };
        var volumes = await state.Volumes.OfTransactionsAsync(
            expansion == default ? [] : transactions, expansion.EffectiveVolumes);
        return [.. transactions.Select(shown => TransactionMapping.ToBody(shown, volumes[shown.Id], expansion))];
    }
}
