namespace SagaLedger.Hosting.Formance;

/// <summary>Which of a transaction's volume maps to show.</summary>
internal readonly record struct Expansion(bool Volumes, bool EffectiveVolumes);

/// <summary>Shows transactions as Formance does.</summary>
internal static class TransactionMapping
{
    public static async Task<List<TransactionBody>> ToBodiesAsync(
        this OpenLedger ledger, IReadOnlyList<Transaction> transactions, Expansion expansion, bool isV1 = false)
    {
        expansion =
            expansion with { EffectiveVolumes = expansion.EffectiveVolumes && ledger.Features.EffectiveVolumes };
        var volumes = await ledger.Stored.Volumes.OfTransactionsAsync(
            expansion == default ? [] : transactions, expansion.EffectiveVolumes);
        return [.. transactions.Select(shown => ToBody(shown, ByAccount(volumes[shown.Id]), expansion, isV1))];
    }

    /// <summary>What a write answers for each outcome: its transaction with all four maps, if it has one.</summary>
    public static async ValueTask<TransactionBody?[]> ToBodiesAsync(
        this OpenLedger ledger, IReadOnlyList<Outcome> outcomes, bool isV1 = false)
    {
        // A new transaction's volumes come with it. Only a repeated one's must be read.
        var repeated = outcomes.Where(outcome => outcome.IsReplay).Select(TransactionOf).OfType<Transaction>().ToList();
        var stored = repeated is []
            ? null
            : await ledger.Stored.Volumes.OfTransactionsAsync(repeated, ledger.Features.EffectiveVolumes);
        var expansion = new Expansion(Volumes: true, ledger.Features.EffectiveVolumes);

        var bodies = new TransactionBody?[outcomes.Count];
        for (var i = 0; i < bodies.Length; i++)
        {
            if (TransactionOf(outcomes[i]) is not { } transaction)
                continue;

            bodies[i] = outcomes[i].IsReplay
                ? ToBody(transaction, ByAccount(stored![transaction.Id]), expansion, isV1)
                : ToBody(outcomes[i], ledger.Features, isV1);
        }

        return bodies;
    }

    /// <summary>A transaction that was made just now.</summary>
    public static TransactionBody ToBody(Outcome outcome, LedgerFeatures features, bool isV1)
    {
        var volumes = outcome.Entries.Select(
            entry => new VolumesAfter(entry.Position.Key, entry.Change.Moved, entry.Total, entry.Effective));
        var expansion = new Expansion(Volumes: true, features.EffectiveVolumes);
        return ToBody(TransactionOf(outcome)!, ByAccount(volumes), expansion, isV1);
    }

    private static Transaction? TransactionOf(Outcome outcome) => (outcome.Log?.Event as TransactionEvent)?.Transaction;

    private static TransactionBody ToBody(
        Transaction transaction, VolumesAfter[] volumes, Expansion expansion, bool isV1) => new(
        transaction.Id,
        isV1 ? transaction.Id : null,
        [.. transaction.Movements.Select(
            m => new PostingBody(m.Source.Text, m.Destination.Text, m.Amount, m.Asset.Text))],
        transaction.Metadata,
        transaction.Timestamp,
        transaction.Reference,
        transaction.InsertedAt,
        transaction.UpdatedAt,
        Reverted: transaction.RevertedAt is not null,
        transaction.RevertedAt,
        expansion.Volumes ? new(volumes, after => after.Total - after.Moved) : null,
        expansion.Volumes ? new(volumes, after => after.Total) : null,
        expansion.EffectiveVolumes ? new(volumes, after => after.Effective!.Value - after.Moved) : null,
        expansion.EffectiveVolumes ? new(volumes, after => after.Effective!.Value) : null,
        transaction.Template);

    private static VolumesAfter[] ByAccount(IEnumerable<VolumesAfter> volumes)
    {
        VolumesAfter[] all = [.. volumes];
        return all.Length <= 2 ? all : [.. all.GroupBy(after => after.Position.Address).SelectMany(assets => assets)];
    }
}
