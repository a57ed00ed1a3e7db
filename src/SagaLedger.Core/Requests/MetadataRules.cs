using System.Security.Cryptography;
using System.Text;

namespace SagaLedger.Core.Requests;

/// <summary>Decides changes of metadata. Each success is logged, even if it changes nothing.</summary>
public static class MetadataRules
{
    private const string PartPrefix = "part/";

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

    /// <summary>
    /// Formance's log has an entry for each deleted key, and its readers must see those. So this appends them, and
    /// returns the entry that ends the write and carries its key.
    /// </summary>
    public static Decision Edit(EditMetadata request, LedgerDraft ledger, Provenance source)
    {
        var (id, set, deleted) = request;
        if (ledger.Facts.Transactions[id] is not { Metadata: var before })
            return Transaction.NotFound(id);
        if (FindTooManyKeys(before.Without(deleted).With(set).Count) is { } tooMany)
            return tooMany;

        var target = new MetadataTarget(TransactionId: id);
        foreach (var key in deleted.Where(before.ContainsKey))
        {
            var part = PartKey(ledger.Head.NextLogId, ledger.NextDate);
            var fingerprint = Guid.Parse(part.AsSpan(PartPrefix.Length));
            ledger.Append(new MetadataDeleted(target, key), source with { Key = part, Fingerprint = fingerprint });
        }

        return new MetadataSet(target, set);
    }

    /// <summary>Whether it is a deletion of <see cref="Edit"/>, which a later entry's event tells of.</summary>
    public static bool IsPartOfEdit(LogEntry entry) =>
        entry is { Event: MetadataDeleted, Key: { } key } && key == PartKey(entry.Id, entry.Date);

    public static Rejection? FindTooManyKeys(int count) => count > Limits.MetadataKeys
        ? new(
            ErrorCodes.Validation, $"metadata: would have more than the limit of {Limits.MetadataKeys.Grouped()} keys")
        : null;

    private static string PartKey(long logId, DateTime date) =>
        PartPrefix + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{logId}@{date.Ticks}")), 0, 16);
}
