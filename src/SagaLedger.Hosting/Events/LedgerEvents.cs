using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using SagaLedger.Hosting.Accounts;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Events;

internal sealed record OutgoingEvent<T>(string Type, string? Ledger, long? LogId, DateTimeOffset Date, T Data);

internal sealed record RefusalData(
    string? Id, string ErrorCode, string ErrorMessage, Client.TransferState? State = null);

internal sealed record MetadataChangeData(long Id, IReadOnlyDictionary<string, string> Metadata);

/// <summary>An event, ready to be sent by any means.</summary>
/// <param name="Id">The same whenever it is sent.</param>
internal sealed record EventMessage(string? Id, string? Ledger, string Type, byte[] Body);

/// <summary>The events that log entries stand for.</summary>
internal static class LedgerEvents
{
    public const string CommandRefused = "command.refused";

    // RabbitMQ 4 refuses a message past 16 MiB, and every later event of the ledger would wait behind it.
    private const int LargestBody = 15 << 20;

    private const int PartBytes = 8 << 20;

    private static readonly string[] BulkyMembers =
    [
        "metadata", "binaryMetadata", "movements", "snapshots", "script", "captures",
    ];

    /// <summary>A hold that stays open is not yet committed, whatever was captured of it.</summary>
    public static string TypeOf(TransferState state, bool isCapture, bool isAdjustment) => state switch
    {
        TransferState.Held when isCapture => "transfer.captured",
        TransferState.Held when isAdjustment => "transfer.adjusted",
        TransferState.Committed => "transfer.committed",
        TransferState.Held => "transfer.held",
        TransferState.Voided => "transfer.voided",
        TransferState.Expired => "transfer.expired",
        _ => "transfer.rejected",
    };

    /// <summary>Divides entries into parts whose events fit in memory together.</summary>
    public static async Task<List<List<LogEntry>>> SplitAsync(OpenLedger ledger, IReadOnlyList<LogEntry> entries)
    {
        var sizes = await ledger.Stored.Log.EventSizes.EstimateAsync(
            [.. entries.Where(entry => entry.HoldId is not null).Select(entry => (entry.Id, entry.HoldId!))],
            EditsOf(entries),
            AccountEditsOf(entries));

        List<List<LogEntry>> parts = [];
        long bytes = PartBytes;
        foreach (var entry in entries)
        {
            if (bytes >= PartBytes)
            {
                parts.Add([]);
                bytes = 0;
            }

            parts[^1].Add(entry);
            bytes += sizes[entry.Id].Sum();
        }

        return parts;
    }

    /// <param name="entries">One of the parts of <see cref="SplitAsync"/>.</param>
    public static async Task<List<EventMessage>> OfAsync(OpenLedger ledger, IReadOnlyList<LogEntry> entries)
    {
        var transfers = await ledger.Stored.Transfers.TransfersAsOfAsync(entries);
        var metadata = await ledger.Stored.Log.ReadMetadataAfterAsync(EditsOf(entries));
        var accountEdits = AccountEditsOf(entries);
        var versions = (accountEdits is [] ? [] : await ledger.Stored.Accounts.ListVersionsAsync(accountEdits))
            .ToLookup(version => version.LogId, version => version.Row);

        List<EventMessage> messages = new(entries.Count);
        foreach (var (entry, transfer) in entries.Zip(transfers))
        {
            if (transfer is { State: not TransferState.Rejected })
                Add(
                    TypeOf(transfer.State, entry.Event is NewTransaction, entry.Event is HoldAdjusted),
                    transfer.ToContract());
            if (entry.Event is PeriodClosed period)
                Add("period.closed", new Client.ClosedPeriod(period.ClosedBefore));

            if (EditedTransaction(entry) is { } transactionId)
                Add("transaction.metadata_changed", new MetadataChangeData(transactionId, metadata[entry.Id]));

            foreach (var account in entry.Event is AccountChanged changed ? [changed.Account] : versions[entry.Id])
            {
                // An account that merely appears in a transaction's movements is announced by that transaction.
                if (entry.Event is not NewTransaction created || created.AccountMetadata!.ContainsKey(account.Address))
                    Add("account.changed", account.ToContract(entry.Date, entry.Signature), $":{account.Id}");
            }

            void Add<T>(string type, T data, string suffix = "") => messages.Add(ToMessage(
                new OutgoingEvent<T>(type, ledger.Name, entry.Id, entry.Date, data),
                $"{ledger.Name}:{entry.Id}{suffix}{MarkOf(ledger, entry)}"));
        }

        return messages;
    }

    /// <summary>
    /// Ends the id of an entry's event. A failover or a restore can lose an entry, whose log id is then given to
    /// another; but never its date.
    /// </summary>
    public static string MarkOf(OpenLedger ledger, LogEntry entry) =>
        entry.Id <= ledger.Stored.LastFormat1LogId ? "" : $"@{entry.Date.Ticks / TimeSpan.TicksPerMicrosecond:x}";

    public static EventMessage ToMessage<T>(OutgoingEvent<T> outgoing, string? messageId) =>
        new(messageId, outgoing.Ledger, outgoing.Type, BodyOf(outgoing));

    private static byte[] BodyOf<T>(OutgoingEvent<T> outgoing)
    {
        var shape = (JsonTypeInfo<OutgoingEvent<T>>)ApiJson.Default.GetTypeInfo(typeof(OutgoingEvent<T>))!;
        var body = JsonSerializer.SerializeToUtf8Bytes(outgoing, shape);
        if (body.Length <= LargestBody)
            return body;

        var shortened = JsonNode.Parse(body)!;
        if (shortened["data"] is JsonArray results)
            results.ToList().ForEach(result => result!.AsObject().Remove("data"));
        else
            Array.ForEach(BulkyMembers, member => shortened["data"]!.AsObject().Remove(member));
        shortened["truncated"] = true;
        return System.Text.Encoding.UTF8.GetBytes(shortened.ToJsonString());
    }

    private static MetadataTarget? TargetOf(LogEntry entry) =>
        (entry.Event as MetadataSet)?.Target ?? (entry.Event as MetadataDeleted)?.Target;

    private static long? EditedTransaction(LogEntry entry) => TargetOf(entry)?.TransactionId;

    private static (long LogId, long TransactionId)[] EditsOf(IEnumerable<LogEntry> entries) =>
    [
        .. from entry in entries
           where EditedTransaction(entry) is not null
           select (entry.Id, EditedTransaction(entry)!.Value),
    ];

    private static long[] AccountEditsOf(IEnumerable<LogEntry> entries) =>
        [.. entries.Where(SetsAccountMetadata).Select(entry => entry.Id)];

    private static bool SetsAccountMetadata(LogEntry entry) =>
        TargetOf(entry)?.Account is not null || entry.Event is NewTransaction { AccountMetadata.Count: > 0 };
}
