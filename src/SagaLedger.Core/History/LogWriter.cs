using System.Buffers;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace SagaLedger.Core.History;

/// <summary>Writes log entries as they are exported, and their data as it is hashed.</summary>
public static class LogWriter
{
    /// <summary>Marks an <c>idempotencyHash</c> as ours. Formance's cannot be compared with our requests.</summary>
    internal const string FingerprintPrefix = "sagaledger:";

    /// <summary>Writes one line of an export, without its line break.</summary>
    public static void WriteEntry(IBufferWriter<byte> output, LogEntry entry)
    {
        var json = new CanonicalWriter(output).Raw("{\"type\":"u8).Text(entry.Event.Type.Name()).Raw(",\"data\":"u8);
        WriteData(json, entry, forHash: false);
        json.Raw(",\"date\":"u8).Date(entry.Date)
            .Raw(",\"idempotencyKey\":"u8).Text(entry.Key)
            .Raw(",\"idempotencyHash\":"u8).Text(entry.Fingerprint is { } print ? $"{FingerprintPrefix}{print:N}" : "")
            .Raw(",\"id\":"u8).Number(entry.Id)
            .Raw(",\"hash\":"u8).Raw(entry.Hash is null ? "null" : $"\"{Convert.ToBase64String(entry.Hash)}\"");

        if (entry.SchemaVersion is not null)
            json.Raw(",\"schemaVersion\":"u8).Text(entry.SchemaVersion);

        json.Raw("}"u8);
    }

    /// <summary>An entry's data, without its signature.</summary>
    public static string DataOf(LogEvent logEvent)
    {
        var buffer = new ArrayBufferWriter<byte>();
        WriteData(new CanonicalWriter(buffer), logEvent, forHash: false);
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>
    /// The signature comes last in <c>data.sagaledger</c>, so an entry without one is as it always was.
    /// </summary>
    internal static CanonicalWriter WriteData(CanonicalWriter json, LogEntry entry, bool forHash)
    {
        if (entry.Signature is not { } signature)
            return WriteData(json, entry.Event, forHash);

        var (unsigned, signed) = (new ArrayBufferWriter<byte>(), new ArrayBufferWriter<byte>());
        WriteData(new CanonicalWriter(unsigned), entry.Event, forHash);
        WriteOurs(new CanonicalWriter(signed), signature, StoredJson.Default.Signature);

        var hasOurMember = entry.Event is NewTransaction { Origin: not null };
        var open = unsigned.WrittenSpan[..^(hasOurMember ? 2 : 1)];
        json.Raw(open).Raw(open[^1] == '{' ? default : ","u8).Raw(hasOurMember ? default : "\"sagaledger\":{"u8);
        return json.Raw(signed.WrittenSpan[1..]).Raw("}"u8);
    }

    private static CanonicalWriter WriteData(CanonicalWriter json, LogEvent logEvent, bool forHash) => logEvent switch
    {
        NewTransaction created => WriteCreated(json, created, forHash),
        TransactionReverted reverted => WriteReverted(json, reverted, forHash),
        MetadataSet set => WriteTarget(json, set.Target).Raw(",\"metadata\":"u8).Map(set.Metadata).Raw("}"u8),
        MetadataDeleted deleted => WriteTarget(json, deleted.Target).Raw(",\"key\":"u8).Text(deleted.Key).Raw("}"u8),
        SchemaInserted schema => json.Json(Encoding.UTF8.GetBytes(schema.Json)),
        AccountChanged changed => WriteOurs(json, changed, StoredJson.Default.AccountChanged),
        BookDefined defined => WriteOurs(json, defined, StoredJson.Default.BookDefined),
        HoldPlaced placed => WriteOurs(json, placed, StoredJson.Default.HoldPlaced),
        HoldAdjusted adjusted => WriteOurs(json, adjusted, StoredJson.Default.HoldAdjusted),
        PeriodClosed closed => WriteOurs(json, closed, StoredJson.Default.PeriodClosed),
        HoldReleased released => WriteOurs(json, released, StoredJson.Default.HoldReleased),
        TransferRejected rejected => WriteOurs(json, rejected, StoredJson.Default.TransferRejected),
        CommandRefused refused => WriteOurs(json, refused, StoredJson.Default.CommandRefused),
        KeyClaimed claimed => WriteOurs(json, claimed, StoredJson.Default.KeyClaimed),
        LimitSet set => WriteOurs(json, set, StoredJson.Default.LimitSet),
        LimitDeleted deleted => WriteOurs(json, deleted, StoredJson.Default.LimitDeleted),
        _ => throw new UnreachableException(),
    };

    private static CanonicalWriter WriteCreated(CanonicalWriter json, NewTransaction created, bool forHash)
    {
        WriteTransaction(json.Raw("{\"transaction\":"u8), created.Transaction, forHash).Raw(",\"accountMetadata\":"u8);
        if (created.AccountMetadata is not { Count: > 0 } accounts)
        {
            json.Raw(created.AccountMetadata is null ? "null"u8 : "{}"u8);
        }
        else
        {
            foreach (var (index, (address, metadata)) in accounts.Index())
                json.Raw(index == 0 ? "{"u8 : ","u8).Text(address.Text).Raw(":"u8).Map(metadata);

            json.Raw("}"u8);
        }

        if (created.Origin is not null)
            WriteOurs(json.Raw(",\"sagaledger\":"u8), created.Origin, StoredJson.Default.TransferOrigin);

        return json.Raw("}"u8);
    }

    private static CanonicalWriter WriteReverted(CanonicalWriter json, TransactionReverted reverted, bool forHash)
    {
        if (forHash || reverted.Original is null)
            json.Raw("{\"revertedTransactionID\":"u8).Number(reverted.OriginalId);
        else
            WriteTransaction(json.Raw("{\"revertedTransaction\":"u8), reverted.Original, forHash);

        return WriteTransaction(json.Raw(",\"transaction\":"u8), reverted.Transaction, forHash).Raw("}"u8);
    }

    private static CanonicalWriter WriteTransaction(CanonicalWriter json, Transaction transaction, bool forHash)
    {
        json.Raw("{\"postings\":["u8);
        for (var i = 0; i < transaction.Movements.Length; i++)
        {
            var movement = transaction.Movements[i];
            json.Raw(i == 0 ? "{\"source\":"u8 : ",{\"source\":"u8).Text(movement.Source.Text)
                .Raw(",\"destination\":"u8).Text(movement.Destination.Text)
                .Raw(",\"amount\":"u8).Number(movement.Amount)
                .Raw(",\"asset\":"u8).Text(movement.Asset.Text).Raw("}"u8);
        }

        json.Raw("],\"metadata\":"u8).Map(transaction.Metadata).Raw(",\"timestamp\":"u8).Date(transaction.Timestamp);
        if (transaction.Reference is not null)
            json.Raw(",\"reference\":"u8).Text(transaction.Reference);

        json.Raw(",\"id\":"u8).Number(transaction.Id);
        if (!forHash)
        {
            json.Raw(",\"insertedAt\":"u8).Date(transaction.InsertedAt).Raw(",\"updatedAt\":"u8)
                .Date(transaction.UpdatedAt);
            if (transaction.Template is not null)
                json.Raw(",\"template\":"u8).Text(transaction.Template);
            if (transaction.RevertedAt is { } revertedAt)
                return json.Raw(",\"revertedAt\":"u8).Date(revertedAt).Raw(",\"reverted\":true}"u8);
        }

        return json.Raw(",\"reverted\":false}"u8);
    }

    private static CanonicalWriter WriteTarget(CanonicalWriter json, MetadataTarget target) =>
        target.Account is { } address
            ? json.Raw("{\"targetType\":\"ACCOUNT\",\"targetId\":"u8).Text(address.Text)
            : json.Raw("{\"targetType\":\"TRANSACTION\",\"targetId\":"u8).Number(target.TransactionId!.Value);

    private static CanonicalWriter WriteOurs<T>(CanonicalWriter json, T value, JsonTypeInfo<T> type) =>
        json.Json(JsonSerializer.SerializeToUtf8Bytes(value, type));
}
