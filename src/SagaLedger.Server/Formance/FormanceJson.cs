using System.Text.Json;
using System.Text.Json.Serialization;
using SagaLedger.Hosting.Pipelines;
using SagaLedger.Server.Ledgers;

namespace SagaLedger.Server.Formance;

/// <summary>The JSON of Formance's routes, which ignore unknown fields and the case of known ones.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    PropertyNameCaseInsensitive = true,
    AllowDuplicateProperties = false,
    Converters = [typeof(Rfc3339Converter)])]
[JsonSerializable(typeof(NewLedgerBody))]
[JsonSerializable(typeof(NewTransactionBody))]
[JsonSerializable(typeof(RevertBody))]
[JsonSerializable(typeof(BulkElementBody))]
[JsonSerializable(typeof(BulkResultBody))]
[JsonSerializable(typeof(Client.DataEnvelope<JsonElement>))]
[JsonSerializable(typeof(Client.CursorEnvelope<JsonElement>))]
[JsonSerializable(typeof(ServerInfo))]
[JsonSerializable(typeof(V2ServerInfo))]
[JsonSerializable(typeof(NewExporterBody))]
[JsonSerializable(typeof(NewPipelineBody))]
[JsonSerializable(typeof(Client.DataEnvelope<ExporterBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<FollowerBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<List<FollowerBody>>))]
[JsonSerializable(typeof(Client.CursorEnvelope<ExporterBody>))]
[JsonSerializable(typeof(Client.CursorEnvelope<FollowerBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<ServerInfo>))]
[JsonSerializable(typeof(Client.DataEnvelope<LedgerBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<LedgerInfoBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<StatsBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<TransactionBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<TransactionBody[]>))]
[JsonSerializable(typeof(Client.DataEnvelope<AccountBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<V1AccountBody>))]
[JsonSerializable(typeof(Client.DataEnvelope<Dictionary<string, Amount>>))]
[JsonSerializable(typeof(Client.CursorEnvelope<LedgerBody>))]
[JsonSerializable(typeof(Client.CursorEnvelope<TransactionBody>))]
[JsonSerializable(typeof(Client.CursorEnvelope<AccountBody>))]
[JsonSerializable(typeof(Client.CursorEnvelope<V1AccountBody>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Dictionary<string, Dictionary<string, Amount>>>))]
[JsonSerializable(typeof(Client.CursorEnvelope<VolumesRowBody>))]
[JsonSerializable(typeof(Client.CursorEnvelope<LogBody>))]
internal sealed partial class FormanceJson : JsonSerializerContext;

/// <summary>Answers on Formance's routes.</summary>
internal static class FormanceReply
{
    // Its clients fail on a code that they do not know.
    private static readonly HashSet<string> KnownCodes =
    [
        ErrorCodes.Validation, ErrorCodes.NotFound, ErrorCodes.Conflict, ErrorCodes.InsufficientFund,
        ErrorCodes.Internal,
        ErrorCodes.AlreadyReverted, ErrorCodes.Import, ErrorCodes.SchemaNotSpecified, ErrorCodes.SchemaAlreadyExists,
    ];

    // v1 reports these as VALIDATION.
    private static readonly HashSet<string> ScriptCodes =
    [
        ErrorCodes.NoPostings, ErrorCodes.MetadataOverride, ErrorCodes.CompilationFailed, ErrorCodes.InterpreterParse,
        ErrorCodes.InterpreterRuntime,
    ];

    private static readonly Lazy<JsonSerializerOptions> AmountsAsStrings =
        new(() => new(FormanceJson.Default.Options) { Converters = { new AmountAsStringConverter() } });

    public static bool IsV1(this HttpRequest request) => !request.Path.StartsWithSegments("/v2");

    public static bool WantsAmountsAsStrings(this HttpRequest request) =>
        request.Headers["Formance-Bigint-As-String"] is [{ } flag, ..]
        && flag.ToUpperInvariant() is "TRUE" or "YES" or "Y" or "1"
        && !request.IsV1();

    public static JsonSerializerOptions OptionsFor(HttpRequest? request) =>
        request?.WantsAmountsAsStrings() is true ? AmountsAsStrings.Value : FormanceJson.Default.Options;

    public static Reply Json<T>(T body) => Reply.Json(body, options: FormanceJson.Default.Options);

    public static Reply Data<T>(T data, HttpRequest? request = null, int status = StatusCodes.Status200OK) =>
        Reply.Data(data, status, OptionsFor(request));

    public static Reply Count(long count) => Reply.NoContent with { Header = ("Count", $"{count}") };

    public static Reply Refused(Rejection rejection, bool isV1 = false)
    {
        var error = ToError(rejection, isV1);
        return Reply.Json(error, error.ErrorCode switch
        {
            ErrorCodes.NotFound => StatusCodes.Status404NotFound,
            ErrorCodes.Conflict or ErrorCodes.SchemaAlreadyExists => StatusCodes.Status409Conflict,
            _ => StatusCodes.Status400BadRequest,
        });
    }

    public static Client.LedgerError ToError(Rejection rejection, bool isV1 = false) => rejection.Code switch
    {
        ErrorCodes.OverdraftExceeded => new(ErrorCodes.InsufficientFund, rejection.Message, rejection.Code),
        var code when KnownCodes.Contains(code) || (!isV1 && ScriptCodes.Contains(code)) =>
            new(code, rejection.Message),
        var code => new(ErrorCodes.Validation, rejection.Message, code),
    };

    private sealed class AmountAsStringConverter : JsonConverter<Amount>
    {
        public override Amount Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Amount.TryParse(reader.GetString()) ?? throw new JsonException("must be a string of digits");

        public override void Write(Utf8JsonWriter writer, Amount value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
