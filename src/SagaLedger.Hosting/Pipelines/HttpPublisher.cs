using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Following;

namespace SagaLedger.Hosting.Pipelines;

/// <summary>Posts Formance's events, each to the URL that its type is mapped to.</summary>
internal sealed class HttpPublisher : IDriver
{
    private const string AnyType = "*";

    private static readonly Dictionary<LogType, string> Types = new()
    {
        [LogType.NewTransaction] = "COMMITTED_TRANSACTIONS",
        [LogType.RevertedTransaction] = "REVERTED_TRANSACTION",
        [LogType.SetMetadata] = "SAVED_METADATA",
        [LogType.DeleteMetadata] = "DELETED_METADATA",
        [LogType.InsertedSchema] = "INSERTED_SCHEMA",
    };

    private readonly Dictionary<string, SinkUrl> urls = [];

    /// <param name="mapping">Entries of the form <c>TYPE:URL</c>.</param>
    public HttpPublisher(IEnumerable<string> mapping)
    {
        foreach (var entry in mapping)
        {
            if (entry.Split(':', 2) is not [var type, var url] || (type != AnyType && !Types.ContainsValue(type)))
                throw new InvalidInputException(
                    $"each entry must be TYPE:URL, where the type is * or one of {string.Join(", ", Types.Values)}");

            if (!urls.TryAdd(type, SinkUrl.Parse(url, type)))
                throw new InvalidInputException(type, "is given twice");
        }

        if (urls.Count == 0)
            throw new InvalidInputException("is needed to publish over HTTP, as in *:https://example.com/events");
    }

    public async Task DeliverAsync(LogBatch batch, SinkClient http, CancellationToken cancellation)
    {
        var entries = batch.Entries.Where(entry => UrlOf(entry) is not null).ToList();
        var records = await batch.Ledger.Log.ReadRecordsAsync(entries);
        foreach (var entry in entries)
        {
            var envelope = new JsonObject
            {
                ["idempotency_key"] = "",
                ["date"] = entry.Date,
                ["app"] = "ledger",
                ["version"] = "v2",
                ["type"] = Types[entry.Event.Type],
                ["payload"] = PayloadOf(batch.Ledger, entry.Event, records.DataOf(entry.Event)),
            };

            (string, string)[] headers =
                [("Message-Uuid", $"{UuidOf(batch.Ledger, entry)}"), ("Message-Metadata", """{"otel-context":"{}"}""")];
            await http.PostAsync(UrlOf(entry)!, Encoding.UTF8.GetBytes(envelope.ToJsonString()), headers, cancellation);
            batch.DeliveredThrough = entry.Id;
        }
    }

    // A repeat has the same one, so a receiver can drop it.
    private static Guid UuidOf(OpenLedger ledger, LogEntry entry)
    {
        var bytes = SHA256.HashData(Encoding.UTF8.GetBytes(FeedPlace.After(ledger, entry).Text));
        bytes[6] = (byte)(0x80 | (bytes[6] & 0x0F));
        bytes[8] = (byte)(0x80 | (bytes[8] & 0x3F));
        return new(bytes.AsSpan(0, 16), bigEndian: true);
    }

    private static JsonObject PayloadOf(OpenLedger ledger, LogEvent logEvent, JsonObject data)
    {
        data.Insert(0, "ledger", ledger.Name);
        data.Remove("sagaledger");
        var transaction = data["transaction"];
        data.Remove("transaction");
        if (logEvent is NewTransaction)
            data["transactions"] = new JsonArray(transaction);
        if (logEvent is TransactionReverted)
            data["revertTransaction"] = transaction;
        if (data["targetId"] is { } target)
            data["targetId"] = target.ToString();

        return data;
    }

    private SinkUrl? UrlOf(LogEntry entry) => Types.TryGetValue(entry.Event.Type, out var type)
        ? urls.GetValueOrDefault(type) ?? urls.GetValueOrDefault(AnyType)
        : null;
}
