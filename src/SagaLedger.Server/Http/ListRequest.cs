using System.Buffers.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Server.Http;

/// <summary>
/// What a cursor carries: the first request's parameters, and where the page lies. It is checked as a request is.
/// </summary>
public sealed record CursorToken(Dictionary<string, string?>? Query, string[]? Key, bool Back);

/// <summary>A request for one page of a list, from its own parameters or from those that its cursor carries.</summary>
internal class ListRequest
{
    private const string PageSize = "pageSize";

    private readonly Dictionary<string, string?> parameters;
    private readonly JsonSerializerOptions? json;

    /// <param name="maxSize">Replaces the configured cap on the size of a page.</param>
    public ListRequest(HttpRequest request, JsonSerializerOptions? json = null, int? maxSize = null)
    {
        var options = request.HttpContext.RequestServices.GetRequiredService<ServerOptions>();
        var token = request.Parameter("cursor") is { } cursor ? Decode(cursor) : null;
        this.json = json;
        parameters = token?.Query
            ?? request.Query.ToDictionary(pair => pair.Key, string? (pair) => pair.Value.ToString());
        foreach (var (name, value) in token is null ? QueryCollection.Empty : request.Query)
            RequireCarried(name, value.ToString());

        if (request.Parameter(PageSize) is { } resized)
            parameters[PageSize] = resized;

        var size = this[PageSize] is { } text ? Words.ParseNumber(text, PageSize) : 0;
        Page = new(
            (int)Math.Min(size == 0 ? options.DefaultPageSize : size, maxSize ?? options.MaxPageSize),
            token is null ? null : new PageEdge(token.Key!, token.Back));
    }

    public PageRequest Page { get; }

    public IEnumerable<string> Names => parameters.Keys;

    public bool AsksForCsv => this["format"] switch
    {
        null => false,
        var format when format.Equals("csv", StringComparison.OrdinalIgnoreCase) => true,
        var other => throw new InvalidInputException("format", $"{UserText.Quote(other)} is not csv or json"),
    };

    /// <summary>A parameter. Each one goes into the cursors of the answer.</summary>
    public string? this[string name]
    {
        get => parameters.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;
        set => parameters[name] = value;
    }

    public bool IsSet(string name) => RequestReading.IsTrue(this[name]);

    public DateTime? Date(string name) => this[name] is { } text ? ParseDate(text, name) : null;

    public static DateTime ParseDate(string text, string name) => Timestamps.ParseFromQuery(text, name);

    public Reply Answer<T>(Answer<Page<T>> answer) =>
        answer.Value is { } page ? Answer(page) : Reply.Refused(answer.Rejection!);

    public Reply Answer<T>(Page<T> page) => Reply.Json(new Client.CursorEnvelope<T>(ToCursor(page)), options: json);

    public Client.Cursor<T> ToCursor<T>(Page<T> page) =>
        new(Page.Size, page.Next is not null, page.Items, Encode(page.Previous), Encode(page.Next));

    /// <summary>A cursor goes on with its own list, so it cannot be sent with another filter or order.</summary>
    protected void RequireCarried(string name, string value)
    {
        var carried = this[name];
        var isSame = value == carried || (value == "false" && carried is null) || (IsTrue(value) && IsTrue(carried));
        var isKept = name == "query" && this["keptQuery"] is not null;
        if (name is not (PageSize or "cursor") && !isSame && !isKept)
            throw new InvalidInputException(name, "differs from what the cursor carries; send the cursor alone");

        static bool IsTrue(string? text) => RequestReading.IsTrue(text);
    }

    private static CursorToken Decode(string cursor)
    {
        try
        {
            if (JsonSerializer.Deserialize(Base64Url.DecodeFromChars(cursor), CursorJson.Default.CursorToken)
                is { Query: not null, Key: not null } token)
            {
                return token;
            }
        }
        catch (Exception e) when (e is FormatException or JsonException)
        {
            // It gets the same answer as a token with a part missing.
        }

        throw new InvalidInputException("cursor", "is not one that this list gave");
    }

    private string? Encode(PageEdge? edge) => edge is null
        ? null
        : Base64Url.EncodeToString(
            JsonSerializer.SerializeToUtf8Bytes(
                new CursorToken(parameters, edge.Key, edge.IsBackward), CursorJson.Default.CursorToken));
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(CursorToken))]
internal sealed partial class CursorJson : JsonSerializerContext;
