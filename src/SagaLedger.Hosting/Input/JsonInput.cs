using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;

namespace SagaLedger.Hosting.Input;

/// <summary>Reads callers' JSON, and says what is wrong with it in their terms rather than the serializer's.</summary>
internal static partial class JsonInput
{
    private static readonly ConcurrentDictionary<JsonSerializerOptions, JsonSerializerOptions> ReadingOptions = new();

    /// <returns>Null for an empty text, or for <c>null</c>.</returns>
    public static T? Parse<T>(ReadOnlySpan<byte> json, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            var reading = (JsonTypeInfo<T>)ReadingOptions.GetOrAdd(type.Options, ForReading).GetTypeInfo(typeof(T));
            return json.Trim(" \t\r\n"u8).IsEmpty ? null : JsonSerializer.Deserialize(json, reading);
        }
        catch (JsonException e)
        {
            throw Explain(e, type);
        }
    }

    public static T? Parse<T>(JsonElement json, JsonTypeInfo<T> type)
        where T : class =>
        json.ValueKind == JsonValueKind.Undefined
            ? null
            : Parse(System.Runtime.InteropServices.JsonMarshal.GetRawUtf8Value(json), type);

    /// <summary>Finds an object's member in any case, as the serializer does.</summary>
    public static JsonElement? FindMember(JsonElement owner, string name)
    {
        JsonElement? found = null;
        foreach (var member in owner.EnumerateObject())
        {
            if (member.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                found = found is null ? member.Value : throw new InvalidInputException(name, "is given twice");
        }

        return found;
    }

    /// <summary>Parses a document in which every string can be read.</summary>
    public static JsonDocument ParseDocument(ReadOnlyMemory<byte> json)
    {
        RequireReadable(json.Span);
        try
        {
            return JsonDocument.Parse(json);
        }
        catch (JsonException e)
        {
            throw Explain(e);
        }
    }

    /// <summary>
    /// Makes sure that it fits in memory once parsed, and that no string of it will fail when it is read.
    /// </summary>
    public static void RequireReadable(ReadOnlySpan<byte> json)
    {
        if (json.Length <= Limits.JsonTokens && json.IndexOf("\\u"u8) < 0)
            return;

        try
        {
            var tokens = 0;
            for (var reader = new Utf8JsonReader(json); reader.Read();)
            {
                _ = reader.ValueIsEscaped ? reader.GetString() : null;
                if (++tokens > Limits.JsonTokens)
                {
                    throw new InputTooLargeException(
                        $"the JSON has more than {Limits.JsonTokens.Grouped()} names, values and brackets");
                }
            }
        }
        catch (JsonException e)
        {
            throw Explain(e);
        }
        catch (InvalidOperationException)
        {
            throw new InvalidInputException("the JSON has a string with half of a surrogate pair");
        }
    }

    public static InvalidInputException Explain(JsonException fault, JsonTypeInfo? root = null)
    {
        var (message, field) = (fault.Message, fault.Path is null or "$" ? "body" : fault.Path.TrimStart('$', '.'));
        field = field.Length > 200 || field.Any(char.IsControl) ? UserText.Quote(field) : field;
        var isTooDeep = message.StartsWith("The maximum configured depth", StringComparison.Ordinal);
        if (isTooDeep || fault.InnerException is JsonException || fault.Path is null)
            return new(JsonSyntax.Explain(fault));

        return new(field, true switch
        {
            _ when char.IsLower(message[0]) => message,
            _ when Says("could not be mapped") => "is not a known field",
            _ when Says("Duplicate propert") => "is given twice",
            _ when fault.InnerException?.Message.Contains("surrogate", StringComparison.Ordinal) ?? false =>
                "must not contain half of a surrogate pair",
            _ => Expectation(PathStep().Matches(fault.Path).Aggregate(root, Descend)),
        });

        bool Says(string text) => message.Contains(text, StringComparison.Ordinal);
    }

    // Answers are still written by the serializer's own converters.
    private static JsonSerializerOptions ForReading(JsonSerializerOptions options)
    {
        var reading = new JsonSerializerOptions(options)
        {
            Converters =
            {
                new WholeNumberConverter<int>(),
                new WholeNumberConverter<long>(),
                new WholeNumberConverter<uint>(mayBeQuoted: true),
                new WholeNumberConverter<ulong>(mayBeQuoted: true),
                new WholeNumberConverter<UInt128>(mayBeQuoted: true),
            },
        };

        reading.MakeReadOnly();
        return reading;
    }

    private static JsonTypeInfo? Descend(JsonTypeInfo? owner, Match step)
    {
        var member = owner?.ElementType ?? owner?.Properties
            .FirstOrDefault(
                property => property.Name.Equals(step.Groups["name"].Value, StringComparison.OrdinalIgnoreCase))
            ?.PropertyType;

        return member is null ? null : owner!.Options.GetTypeInfo(Nullable.GetUnderlyingType(member) ?? member);
    }

    private static string Expectation(JsonTypeInfo? expected) => expected switch
    {
        null => "has the wrong type",
        { Kind: JsonTypeInfoKind.Enumerable } => "must be an array",
        { Kind: not JsonTypeInfoKind.None } => "must be an object",
        _ when expected.Type == typeof(string) => "must be a string",
        _ when expected.Type == typeof(bool) => "must be true or false",
        _ => "must be a whole number within its range",
    };

    [GeneratedRegex(@"\.(?<name>[^.\[]+)|\['(?<name>.*?)'\]|\[[0-9]+\]")]
    private static partial Regex PathStep();
}
