using System.Text.Json;
using System.Text.Json.Nodes;

namespace SagaLedger.Client;

/// <summary>Which contract each type of event has, and where its data goes in it.</summary>
internal static class TypedEvents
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
        ["limit.set"] = (typeof(LimitSet), "limit"),
        ["limit.deleted"] = (typeof(LimitDeleted), "limit"),
    };

    public static IEnumerable<Type> Contracts => ByType.Values.Select(known => known.Contract);

    public static Type? ContractOf(string type) => ByType.TryGetValue(type, out var known) ? known.Contract : null;

    /// <summary>Adds the members of its contract to a plain event, so that it reads as either.</summary>
    /// <returns>The contract; null if the event has none.</returns>
    public static Type? AddMembers(string type, JsonObject message)
    {
        if (!ByType.TryGetValue(type, out var known) || message["data"]?.DeepClone() is not JsonObject data)
            return null;

        // The contracts require what a truncated event lacks.
        if (message["truncated"]?.GetValueKind() == JsonValueKind.True)
        {
            data.TryAdd("metadata", new JsonObject());
            data.TryAdd("movements", new JsonArray());
        }

        if (known.Member is not null)
            data = new() { [known.Member] = data };

        foreach (var (name, value) in data)
            message.TryAdd(name, value?.DeepClone());

        return known.Contract;
    }

    /// <returns>Null if the event has no contract.</returns>
    public static TypedEvent? Of(FeedEvent plain)
    {
        // The feed's id is no part of a contract, whose own id names something else.
        var message = (JsonObject)JsonSerializer.SerializeToNode(plain, ClientJson.Default.FeedEvent)!;
        message.Remove("id");
        return AddMembers(plain.Type, message) is { } contract
            ? (TypedEvent?)message.Deserialize(contract, JsonSerializerOptions.Web)
            : null;
    }
}
