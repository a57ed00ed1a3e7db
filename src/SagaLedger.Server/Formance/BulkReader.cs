using System.Text;
using System.Text.Json;

namespace SagaLedger.Server.Formance;

/// <summary>Splits the three kinds of bulk body into elements.</summary>
internal sealed class BulkReader(ReadOnlyMemory<byte> body, ScriptRuntime defaultRuntime)
{
    private const string MediaPrefix = "application/vnd.formance.ledger.api.v2.bulk+";
    private const string Create = "CREATE_TRANSACTION";

    private const string Revert = "REVERT_TRANSACTION";
    private const string Add = "ADD_METADATA";
    private const string Delete = "DELETE_METADATA";

    private static readonly string[] Actions = [Create, Revert, Add, Delete];

    // Each member of an element's data, and the actions that read it.
    private static readonly (string Name, Func<BulkDataBody, bool> IsSet, string[] Actions)[] Members =
    [
        ("postings", data => data.Postings is [_, ..], [Create]),
        ("script", data => data.Script is { Plain: [_, ..] } or { Template: [_, ..] }, [Create]),
        ("timestamp", data => data.Timestamp?.UtcTicks > 0, [Create]),
        ("reference", data => !string.IsNullOrEmpty(data.Reference), [Create]),
        ("accountMetadata", data => data.AccountMetadata is { Count: > 0 }, [Create]),
        ("force", data => data.Force is true, [Create, Revert]),
        ("metadata", data => data.Metadata is { Count: > 0 }, [Create, Revert, Add]),
        ("id", data => data.Id is not (null or 0), [Revert]),
        ("atEffectiveDate", data => data.AtEffectiveDate is true, [Revert]),
        ("targetType", data => !string.IsNullOrEmpty(data.TargetType), [Add, Delete]),
        ("key", data => !string.IsNullOrEmpty(data.Key), [Delete]),
    ];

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
        new($"the bulk has more than the limit of {limit.Grouped()} elements", ErrorCodes.BulkSizeExceeded);

    private BulkElement Parse(ReadOnlySpan<byte> json)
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

    private BulkElement ToElement(BulkElementBody element)
    {
        try
        {
            var data = element.Data ?? throw new InvalidInputException("data", "is required");
            ApiNames.RefuseUnread(element.Others);
            ApiNames.RefuseUnread(data.Others);
            if (MembersOf(data).FirstOrDefault(member => !member.Actions.Contains(element.Action)).Name is { } unread)
                throw ApiNames.NotRead(unread);

            var command = element.Action switch
            {
                Create => data.Read(defaultRuntime),
                Revert =>
                    LedgerCommand.Revert(data.Id, data.Metadata, data.Force is true, data.AtEffectiveDate is true),
                Add => LedgerCommand.SetMetadata(TargetOf(data), data.Metadata),
                _ => LedgerCommand.DeleteMetadata(TargetOf(data), data.Key),
            };

            return new(
                element.Action, element.Ik is [_, ..] key
                    ? command with { Id = UserText.CheckId(key, "ik") }
                    : command);
        }
        catch (InvalidInputException bad)
        {
            return new(element.Action, null, new(bad.Code, bad.Message));
        }
    }

    private static IEnumerable<(string Name, Func<BulkDataBody, bool> IsSet, string[] Actions)> MembersOf(
        BulkDataBody data) => Members.Where(member => member.IsSet(data));

    private static MetadataTarget TargetOf(BulkDataBody data) =>
        (data.TargetType?.ToUpperInvariant(), data.TargetId.ValueKind) switch
        {
            ("ACCOUNT", JsonValueKind.String) =>
                new(Address.Parse(JsonInput.Parse(data.TargetId, FormanceJson.Default.String), "targetId")),
            ("TRANSACTION", JsonValueKind.Number) =>
                new(TransactionId: Words.ParseNumber(data.TargetId.GetRawText(), "targetId")),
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

    // A comment may begin with the same word, but it sets nothing.
    private static bool IsHeader(string line) => line.Split(' ', 3) switch
    {
        ["//script"] => true,
        ["//script", var setting, ..] => setting.Contains('=') || DryRunWords.IsName(setting),
        _ => false,
    };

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
            var asksForMore = key?.Split([',', ' ', ';', '&', '?']).Skip(1)
                .Any(part => DryRunWords.IsName(part.Split('=')[0]));
            if ((key is null && header != "//script") || asksForMore is true)
            {
                StreamFault = $"expected a line //script or //script ik=KEY, at {UserText.Quote(header)}";
                yield break;
            }

            // As in Formance, the end of the stream also ends its last script.
            var script = new StringBuilder();
            for (var line = lines.ReadLine(); line is not null && line.Trim() != "//end"; line = lines.ReadLine())
            {
                if (IsHeader(line.Trim()))
                {
                    StreamFault = $"expected a line //end before {UserText.Quote(line)}";
                    yield break;
                }

                script.Append(line).Append('\n');
            }

            yield return ToElement(new(Create, key, new() { Script = new(script.ToString()) }));
        }
    }
}
