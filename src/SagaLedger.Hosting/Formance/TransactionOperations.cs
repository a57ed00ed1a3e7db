using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Formance;

/// <summary>What users of <c>ILedger</c> need of Formance's operations.</summary>
internal static class TransactionOperations
{
    public static async Task<Answer<Client.Transaction>> GetTransactionAsync(this OpenLedger ledger, long id) =>
        await ledger.Stored.Transactions.FindAsync(CheckId(id)) is { } found
            ? ToContract(found)
            : Transaction.NotFound(id);

    public static async Task<Page<Client.Transaction>> ListTransactionsAsync(
        this OpenLedger ledger, string? filter, DateTime? pit, PageRequest request)
    {
        var matching = FilterParser.Parse(filter, FilterFields.Transactions);
        var page = await ledger.Stored.Transactions.ListAsync(matching, pit, new("id", Descending: true), request);
        return page.Select(ToContract);
    }

    public static async Task<Answer<Client.Transaction>> RevertAsync(
        this OpenLedger ledger, long id, Client.RevertOptions options, WriteContext context)
    {
        var metadata = Metadata.Parse(options.Metadata, "metadata");
        var revert = new RevertTransaction(CheckId(id), metadata, options.Force, options.AtEffectiveDate);
        var outcome = await ledger.WriteAsync(revert, context);
        return outcome.Rejection ?? new Answer<Client.Transaction>(
            ToContract(((TransactionEvent)outcome.Log!.Event).Transaction), IsReplay: outcome.IsReplay);
    }

    public static async Task<Page<Client.AccountVolumes>> ListVolumesAsync(
        this OpenLedger ledger, Client.VolumeQuery query, PageRequest request)
    {
        if (query.GroupBy < 0)
            throw new InvalidInputException("groupBy", "must be zero or more");

        var page = await ledger.Stored.Volumes.ListAsync(
            FilterParser.Parse(query.Filter, FilterFields.Volumes),
            new(TransferMapping.ParseTimestamp(query.StartTime), TransferMapping.ParseTimestamp(query.EndTime)),
            query.GroupBy,
            descending: false,
            request);

        return page.Select(row => new Client.AccountVolumes(
            row.Account, row.Asset.Text, row.Volumes.Input.Units, row.Volumes.Output.Units, row.Volumes.Balance.Units));
    }

    private static long CheckId(long id) =>
        id >= 0 ? id : throw new InvalidInputException("id", "must be zero or more");

    private static Client.Transaction ToContract(Transaction transaction) => new()
    {
        Id = transaction.Id,
        Movements = [.. transaction.Movements.Select(TransferMapping.ToContract)],
        Metadata = transaction.Metadata,
        Timestamp = transaction.Timestamp,
        InsertedAt = transaction.InsertedAt,
        Reference = transaction.Reference,
        RevertedAt = transaction.RevertedAt,
    };
}
