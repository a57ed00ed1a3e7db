namespace SagaLedger.Hosting.Formance;

/// <summary>Shows transactions as Formance does.</summary>
internal static class TransactionMapping
{
    /// <summary>The transaction that a write has made just now, if it has.</summary>
    public static TransactionBody? ToBody(Outcome outcome, LedgerFeatures features)
    {
        var volumes = outcome.Entries.Select(
            entry => new VolumesAfter(entry.Position.Key, entry.Change.Moved, entry.Total, entry.Effective));
        return outcome.Log?.Event is TransactionEvent made
            ? ToBody(made.Transaction, volumes, new(Volumes: true, features.EffectiveVolumes))
            : null;
    }

    public static TransactionBody ToBody(Transaction shown, IEnumerable<VolumesAfter> volumes, Expansion expansion) =>
        ToBody(shown, ByAccount(volumes), expansion);

    public static Client.Transaction ToContract(this TransactionBody transaction) => new()
    {
        Id = transaction.Id,
        Movements = [.. transaction.Postings.Select(
            leg => new Client.Movement(leg.Source, leg.Destination, leg.Asset, leg.Amount!.Value.Units))],
        Metadata = transaction.Metadata,
        Timestamp = transaction.Timestamp,
        InsertedAt = transaction.InsertedAt,
        Reference = transaction.Reference,
        RevertedAt = transaction.RevertedAt,
    };

    private static TransactionBody ToBody(Transaction transaction, VolumesAfter[] volumes, Expansion expansion) => new(
        transaction.Id,
        Txid: null,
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
