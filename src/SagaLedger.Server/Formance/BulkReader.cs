using System.Text;
using System.Text.Json;

namespace SagaLedger.Server.Formance;

/// <summary>One element of a bulk: the write that it asks for, or why it cannot be one.</summary>
internal sealed record BulkElement(string? Action, Write? Write, Rejection? Fault = null);

/// <summary>Splits the three kinds of bulk body into elements.</summary>
internal sealed class BulkReader(ReadOnlyMemory<byte> body)
{
    private const string MediaPrefix = "application/vnd.formance.ledger.api.v2.bulk+";
    private const string Create = "CREATE_TRANSACTION";

    private static readonly string[] Actions = [Create, "REVERT_TRANSACTION", "ADD_METADATA", "DELETE_METADATA"];

    /// <summary>Why a stream could not be read to its end. The elements before that point stand.</summary>
    public string? StreamFault { get; private set; }

    /// <returns>An array's elements at once, and a stream's as they are needed.</returns>
    public IEnumerable<BulkElement> Read(string? contentType, int maxElements) =>
        contentType?.Split(';')[0].Trim().ToLowerInvariant() switch
        {
            MediaPrefix + "json-stream" => ReadJsonStream(),
            MediaPrefix + "script-stream" => ReadScriptStream(),
            { } other when other.StartsWith("application/vnd.", StringComparison.Ordinal) =>
                throw new InvalidInputException("Content-Type", $"{UserText.Quote(other)} is not a kind of bulk"),
            _ => ReadArray(maxElements),
        };

    public static InputTooLargeException TooMany(int limit) =>
        new($"the bulk has more than the limit of {limit:N0} elements", ErrorCodes.BulkSizeExceeded);

    private static BulkElement Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            var element = JsonInput.Parse(json, FormanceJson.Default.BulkElementBody);
            return Actions.Contains(element?.Action)
                ? ToElement(element!)
                : new(Action: null, null, new(
                    ErrorCodes.Validation, $"action: must be one of {string.Join(", ", Actions)}"));
        }
        catch (InvalidInputException bad)
        {
            return new(Action: "", null, new(bad.Code, bad.Message));
        }
    }

    private static BulkElement ToElement(BulkElementBody element)
    {
        try
        {
            var data = element.Data ?? throw new InvalidInputException("data", "is required");
            WriteRequest request = element.Action switch
            {
                Create => data.ToRequest(),
                "REVERT_TRANSACTION" => new RevertTransaction(
                    data.Id ?? throw new InvalidInputException("id", "is required"),
                    Metadata.Parse(data.Metadata, "metadata"),
                    data.Force is true,
                    data.AtEffectiveDate is true),
                "ADD_METADATA" => new SetMetadata(TargetOf(data), Metadata.Parse(data.Metadata, "metadata")),
                _ => new DeleteMetadata(
                    TargetOf(data),
                    Metadata.CheckKey(data.Key ?? throw new InvalidInputException("key", "is required"), "metadata")),
            };

            return new(element.Action, new Write(
                request, string.IsNullOrEmpty(element.Ik) ? null : UserText.CheckId(element.Ik, "ik")));
        }
        catch (InvalidInputException bad)
        {
            return new(element.Action, null, new(bad.Code, bad.Message));
        }
    }

    private static MetadataTarget TargetOf(BulkDataBody data) =>
        (data.TargetType?.ToUpperInvariant(), data.TargetId.ValueKind) switch
        {
            ("ACCOUNT", JsonValueKind.String) =>
                new(Address.Parse(JsonInput.Parse(data.TargetId, FormanceJson.Default.String), "targetId")),
            ("TRANSACTION", JsonValueKind.Number) =>
                new(TransactionId: RequestReading.ParseNumber(data.TargetId.GetRawText(), "targetId")),
            _ => throw new InvalidInputException(
                "targetType", "must be ACCOUNT with an address, or TRANSACTION with a number"),
        };

    private List<BulkElement> ReadArray(int maxElements)
    {
        List<Range> ranges = [];
        try
        {
            var reader = new Utf8JsonReader(body.Span);
            if (!reader.Read() || reader.TokenType != JsonTokenType.StartArray)
                throw new InvalidInputException("body", "must be an array of elements");

            while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                ranges.Add(ranges.Count < maxElements ? Skip(ref reader) : throw TooMany(maxElements));

            // This finds anything that follows the array.
            reader.Read();
        }
        catch (JsonException e)
        {
            throw JsonInput.Explain(e);
        }

        var elements = ranges.ConvertAll(range => Parse(body.Span[range]));
        return elements.FindIndex(element => element.Action is null) is >= 0 and var unknown
            ? throw new InvalidInputException($"[{unknown}].{elements[unknown].Fault!.Message}")
            : elements;
    }

    private static Range Skip(ref Utf8JsonReader reader)
    {
        var start = (int)reader.TokenStartIndex;
        reader.Skip();
        return start..(int)reader.BytesConsumed;
    }

    private IEnumerable<BulkElement> ReadJsonStream()
    {
        for (var (rest, number) = (body, 1); NextValue(rest.Span, number) is { } range;
            (rest, number) = (rest[range.End..], number + 1))
            yield return Parse(rest.Span[range]);
    }

    private Range? NextValue(ReadOnlySpan<byte> rest, int number)
    {
        try
        {
            var reader = new Utf8JsonReader(rest, new JsonReaderOptions { AllowMultipleValues = true });
            return reader.Read() ? Skip(ref reader) : null;
        }
        catch (JsonException e)
        {
            StreamFault = $"element {number}: {JsonInput.Explain(e).Message}";
            return null;
        }
    }

    private IEnumerable<BulkElement> ReadScriptStream()
    {
        using var lines = new StringReader(Encoding.UTF8.GetString(body.Span));
        while (lines.ReadLine()?.Trim() is { } header)
        {
            if (header == "")
                continue;

            var key = header.StartsWith("//script ik=", StringComparison.Ordinal)
                ? header["//script ik=".Length..]
                : null;
            var script = new StringBuilder();
            var line = header == "//script" || key is not null ? lines.ReadLine() : null;
            for (; line is not null && line.Trim() != "//end"; line = lines.ReadLine())
                script.Append(line).Append('\n');

            if (line is null)
            {
                StreamFault =
                    $"expected a line //script or //script ik=KEY, a script, and a line //end, at "
                    + $"{UserText.Quote(header)}";
                yield break;
            }

            yield return ToElement(new(Create, key, new() { Script = new(script.ToString()) }));
        }
    }
}
