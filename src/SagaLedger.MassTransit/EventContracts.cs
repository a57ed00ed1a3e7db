using System.Text.Json;
using System.Text.Json.Nodes;
using MassTransit;
using SagaLedger.Client;

namespace SagaLedger.MassTransit;

/// <summary>The events' contracts, as MassTransit names them.</summary>
internal static class EventContracts
{
    public static IEnumerable<Type> All => TypedEvents.Contracts.Append(typeof(LedgerEvent));

    /// <summary>One message that reads both as the event's contract, if it has one, and as the plain event.</summary>
    public static (string[] Urns, JsonElement Message) ToMessage(string type, JsonElement plain)
    {
        var (plainUrn, message) = (MessageUrn.ForTypeString<LedgerEvent>(), JsonObject.Create(plain)!);
        return TypedEvents.AddMembers(type, message) is { } contract
            ? ([MessageUrn.ForTypeString(contract), plainUrn], JsonSerializer.SerializeToElement(message))
            : ([plainUrn], plain);
    }
}
