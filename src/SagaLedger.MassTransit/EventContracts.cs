using System.Text.Json;
using System.Text.Json.Nodes;
using MassTransit;
using SagaLedger.Client;

namespace SagaLedger.MassTransit;

/// <summary>Which contract each type of event has, and where its data goes in it.</summary>
internal static class EventContracts
{
    // With no member named, the data's own members are the contract's.
    private static readonly Dictionary<string, (Type Contract, string? Member)> ByType = new()
    {
        ["transfer.committed"] = (typeof(TransferCommitted), "transfer"),
        ["transfer.held"] = (typeof(TransferHeld), "transfer"),
        ["transfer.captured"] = (typeof(TransferCaptured), "transfer"),
        ["transfer.adjusted"] = (typeof(TransferAdjusted), "transfer"),
        ["transfer.voided"] = (typeof(TransferVoided), "transfer"),
        ["transfer.expired"] = (typeof(TransferExpired), "transfer"),
        ["transfer.rejected"] = (typeof(TransferRejected), null),
        ["command.refused"] = (typeof(CommandRefused), null),
        ["account.changed"] = (typeof(AccountChanged), "account"),
        ["transaction.metadata_changed"] = (typeof(TransactionMetadataChanged), null),
        ["period.closed"] = (typeof(PeriodClosed), null),
    };

    public static IEnumerable<Type> All => ByType.Values.Select(known => known.Contract).Append(typeof(LedgerEvent));

    /// <summary>One message that reads both as the event's contract, if it has one, and as the plain event.</summary>
    public static (string[] Urns, JsonElement Message) ToMessage(string type, JsonElement plain)
    {
        var plainUrn = MessageUrn.ForTypeString<LedgerEvent>();
        var message = JsonObject.Create(plain)!;
        if (!ByType.TryGetValue(type, out var known) || message["data"]?.DeepClone() is not JsonObject data)
            return ([plainUrn], plain);

        // The contracts require what a truncated event lacks.
        if (message.ContainsKey("truncated"))
        {
            data.TryAdd("metadata", new JsonObject());
            data.TryAdd("movements", new JsonArray());
        }

        if (known.Member is not null)
            data = new() { [known.Member] = data };

        foreach (var (name, value) in data)
            message.TryAdd(name, value?.DeepClone());

        return ([MessageUrn.ForTypeString(known.Contract), plainUrn], JsonSerializer.SerializeToElement(message));
    }
}
