namespace SagaLedger.Core.Requests;

/// <summary>Decides Formance's metadata calls. Each success is logged, even if it changes nothing.</summary>
public static class MetadataRules
{
    public static Decision Set(SetMetadata request, LedgerDraft ledger)
    {
        var (target, metadata) = request;
        var rejection = target switch
        {
            { Account: { } address } => AccountRules.FindMetadataRejection(ledger.FindAccount(address), metadata),
            { TransactionId: { } id } when ledger.Facts.Transactions[id] is { } transaction =>
                FindTooManyKeys(transaction.Metadata.With(metadata).Count),
            _ => Transaction.NotFound(target.TransactionId!.Value),
        };

        return rejection ?? (Decision)new MetadataSet(target, metadata);
    }

    public static Decision Delete(DeleteMetadata request, LedgerDraft ledger)
    {
        var (target, key) = request;
        if (target.Account is { } address && ledger.FindAccount(address) is { IsClosed: true })
            return AccountRules.Closed(address);

        if (target.TransactionId is { } id)
        {
            if (ledger.Facts.Transactions[id] is not { } transaction)
                return Transaction.NotFound(id);

            if (!transaction.Metadata.ContainsKey(key))
                return new Rejection(ErrorCodes.NotFound, $"Transaction {id} has no metadata {UserText.Quote(key)}.");
        }

        return new MetadataDeleted(target, key);
    }

    public static Rejection? FindTooManyKeys(int count) => count > Limits.MetadataKeys
        ? new(
            ErrorCodes.Validation, $"metadata: would have more than the limit of {Limits.MetadataKeys.Grouped()} keys")
        : null;
}
