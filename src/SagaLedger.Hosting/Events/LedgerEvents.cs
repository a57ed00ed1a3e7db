using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Hosting.Events;

internal sealed record OutgoingEvent(string Type, string? Ledger, long? LogId, DateTimeOffset Date, object Data)
{
    [JsonIgnore]
    public Cause Cause { get; init; }

    public string? Key => Cause.Key;

    public string? Actor => Cause.Actor;

    public string? Reason => Cause.Reason;
}

/// <param name="SetAside">True if the command waits in the error queue, and so may yet run.</param>
internal sealed record RefusalData(
    string? Id, string ErrorCode, string ErrorMessage, Client.TransferState? State = null, bool? SetAside = null);

internal sealed record MetadataChangeData(long Id, IReadOnlyDictionary<string, string> Metadata);

/// <summary>An event, ready to be sent by any means.</summary>
/// <param name="Id">The same whenever it is sent.</param>
internal sealed record EventMessage(string? Id, string? Ledger, string Type, byte[] Body);

/// <summary>The events that log entries stand for.</summary>
internal sealed class LedgerEvents(StoredLedger stored)
{
    // RabbitMQ 4 refuses a message past 16 MiB, and every later event of the ledger would wait behind it.
    private const int LargestBody = 15 << 20;

    private const int PartBytes = 8 << 20;

    private static readonly string[] BulkyMembers =
    [
        "metadata", "binaryMetadata", "movements", "snapshots", "script", "captures",
    ];

    /// <summary>Takes the cursor of the broker's events; null while another node has it.</summary>
    public Task<ILogCursor?> TryLeaseAsync() => stored.Followers.TryLeaseEventsAsync();

    /// <summary>Divides entries into parts whose events fit in memory together.</summary>
    public async Task<List<List<LogEntry>>> SplitAsync(IReadOnlyList<LogEntry> entries)
    {
        var sizes = await stored.Log.EventSizes.EstimateAsync(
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
    public async Task<List<EventMessage>> OfAsync(IReadOnlyList<LogEntry> entries)
    {
        var transfers = await stored.Transfers.TransfersAsOfAsync(entries);
        var metadata = await stored.Log.ReadMetadataAfterAsync(EditsOf(entries));
        var accountEdits = AccountEditsOf(entries);
        var versions = (accountEdits is [] ? [] : await stored.Accounts.ListVersionsAsync(accountEdits))
            .ToLookup(version => version.LogId, version => version.Row);

        List<EventMessage> messages = new(entries.Count);
        foreach (var (entry, transfer) in entries.Zip(transfers))
        {
            if (transfer is { State: not TransferState.Rejected })
                Add(Presenter.TypeOf(entry.Event, transfer.State), transfer.ToContract());
            if (entry.Event is PeriodClosed or LimitSet or LimitDeleted)
                Add(Presenter.TypeOf(entry.Event, state: null), Presenter.DataOf(entry)!);

            if (EditedTransaction(entry) is { } transactionId)
                Add("transaction.metadata_changed", new MetadataChangeData(transactionId, metadata[entry.Id]));

            foreach (var account in entry.Event is AccountChanged changed ? [changed.Account] : versions[entry.Id])
            {
                // An account that merely appears in a transaction's movements is announced by that transaction.
                if (entry.Event is not NewTransaction created || created.AccountMetadata!.ContainsKey(account.Address))
                    Add("account.changed", account.ToContract(entry.Date, entry.Signature), $":{account.Id}");
            }

            void Add(string type, object data, string suffix = "") => messages.Add(ToMessage(
                new OutgoingEvent(type, stored.Ledger.Name, entry.Id, entry.Date, data) { Cause = Cause.Of(entry) },
                $"{stored.Ledger.Name}:{entry.Id}{suffix}{MarkOf(entry)}"));
        }

        return messages;
    }

    /// <summary>
    /// Ends the id of an entry's event. A failover or a restore can lose an entry, whose log id is then given to
    /// another; but never its date.
    /// </summary>
    public string MarkOf(LogEntry entry) =>
        entry.Id <= stored.LastFormat1LogId ? "" : $"@{entry.Date.Ticks / TimeSpan.TicksPerMicrosecond:x}";

    public static EventMessage ToMessage(OutgoingEvent outgoing, string? messageId) =>
        new(messageId, outgoing.Ledger, outgoing.Type, BodyOf(outgoing));

    private static byte[] BodyOf(OutgoingEvent outgoing)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(outgoing, ApiJson.Default.OutgoingEvent);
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

    private static long? EditedTransaction(LogEntry entry) =>
        MetadataRules.IsPartOfEdit(entry) ? null : TargetOf(entry)?.TransactionId;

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
