using System.Text.Json;
using System.Text.Json.Serialization;
using MassTransit;

namespace SagaLedger.Client;

/// <summary>Commands that run in order, each seeing the earlier ones.</summary>
[ExcludeFromTopology]
public record BatchRequest
{
    /// <summary>Whether one refusal undoes the whole batch. By default, each command succeeds or fails alone.</summary>
    public bool? Atomic { get; init; }

    /// <summary>The commands to run. A batch cannot contain another batch.</summary>
    public IReadOnlyList<ILedgerCommand>? Commands { get; init; }
}

/// <summary>The outcome of one command of a batch, as the command's own route would answer it.</summary>
/// <param name="Status">An HTTP status.</param>
/// <param name="Data">The transfer, the account, or whatever else the command was about.</param>
public sealed record CommandResult(
    int Status, JsonElement? Data = null, string? ErrorCode = null, string? ErrorMessage = null)
{
    /// <summary>Null if it succeeded.</summary>
    [JsonIgnore]
    public Refusal? Refusal => ErrorCode is null ? null : new(ErrorCode, ErrorMessage ?? "");

    /// <summary>Null unless the command was about a transfer.</summary>
    [JsonIgnore]
    public Transfer? Transfer =>
        Data is { } data && data.TryGetProperty("state", out _) ? data.Deserialize(ClientJson.Default.Transfer) : null;

    /// <summary>Null unless the command was about an account.</summary>
    [JsonIgnore]
    public Account? Account =>
        Data is { } data && data.TryGetProperty("address", out _) ? data.Deserialize(ClientJson.Default.Account) : null;
}

/// <summary>Writes a command with all its members, and reads one by its <c>type</c>.</summary>
public sealed class LedgerCommandJsonConverter : JsonConverter<ILedgerCommand>
{
    /// <inheritdoc/>
    public override ILedgerCommand? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var json = JsonElement.ParseValue(ref reader);
        if (json.ValueKind != JsonValueKind.Object)
            throw new JsonException("must be an object");

        var type = json.EnumerateObject().FirstOrDefault(member => Is(member, "type")).Value;
        var contract = (type.ValueKind == JsonValueKind.String ? type.GetString()! : "transfer")
            .ToUpperInvariant() switch
        {
            "TRANSFER" => typeof(SubmitTransfer),
            "CAPTURE" => typeof(CaptureHold),
            "VOID" => typeof(VoidHold),
            "ADJUST" => typeof(AdjustHold),
            "REFUND" => typeof(RefundTransfer),
            "OPEN" => typeof(OpenAccount),
            "UPDATE" => typeof(UpdateAccount),
            "FREEZE" => typeof(FreezeAccount),
            "UNFREEZE" => typeof(UnfreezeAccount),
            "CLOSE" => typeof(CloseAccount),
            "REVERT" => typeof(RevertTransaction),
            "METADATA" => typeof(EditTransactionMetadata),
            "BOOK" => typeof(DefineBook),
            "PERIOD" => typeof(ClosePeriod),
            "LIMIT" => typeof(SetLimit),
            "UNLIMIT" => typeof(DeleteLimit),
            _ => throw new JsonException("has a type that no command of a batch has"),
        };

        // A missing date must not open every period, nor a missing number name a transaction.
        var required = contract == typeof(ClosePeriod) ? "closedBefore"
            : contract == typeof(RevertTransaction) || contract == typeof(EditTransactionMetadata) ? "transactionId"
            : null;
        if (required is not null && !json.EnumerateObject().Any(member => Is(member, required)))
            throw new JsonException($"needs {required}");

        return (ILedgerCommand?)json.Deserialize(contract, CommandsJson.Default);

        static bool Is(JsonProperty member, string name) =>
            member.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, ILedgerCommand value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, value, value.GetType(), CommandsJson.Default);
}

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    Converters = [typeof(WellFormedText)])]
[JsonSerializable(typeof(SubmitTransfer))]
[JsonSerializable(typeof(CaptureHold))]
[JsonSerializable(typeof(VoidHold))]
[JsonSerializable(typeof(AdjustHold))]
[JsonSerializable(typeof(RefundTransfer))]
[JsonSerializable(typeof(OpenAccount))]
[JsonSerializable(typeof(UpdateAccount))]
[JsonSerializable(typeof(FreezeAccount))]
[JsonSerializable(typeof(UnfreezeAccount))]
[JsonSerializable(typeof(CloseAccount))]
[JsonSerializable(typeof(RevertTransaction))]
[JsonSerializable(typeof(EditTransactionMetadata))]
[JsonSerializable(typeof(DefineBook))]
[JsonSerializable(typeof(ClosePeriod))]
[JsonSerializable(typeof(SetLimit))]
[JsonSerializable(typeof(DeleteLimit))]
[JsonSerializable(typeof(SubmitBatch))]
internal sealed partial class CommandsJson : JsonSerializerContext;
