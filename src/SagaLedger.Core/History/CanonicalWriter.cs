using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace SagaLedger.Core.History;

/// <summary>
/// Writes compact JSON with exactly the escapes that the log hash is defined over. <see cref="Utf8JsonWriter"/>
/// cannot: it spells escapes in upper case, and chooses others.
/// </summary>
public readonly struct CanonicalWriter(IBufferWriter<byte> output)
{
    private static readonly SearchValues<char> Escaped = SearchValues.Create(
        [.. Enumerable.Range(0, ' ').Select(code => (char)code), '"', '\\', '<', '>', '&', '\u2028', '\u2029']);

    /// <summary>At most how many bytes a text takes, without its quotes.</summary>
    public static long SizeOf(ReadOnlySpan<char> text) =>
        Encoding.UTF8.GetByteCount(text) + (5L * text.CountAny(Escaped));

    public CanonicalWriter Raw(ReadOnlySpan<byte> utf8)
    {
        output.Write(utf8);
        return this;
    }

    public CanonicalWriter Raw(ReadOnlySpan<char> text)
    {
        output.Advance(Encoding.UTF8.GetBytes(text, output.GetSpan(Encoding.UTF8.GetMaxByteCount(text.Length))));
        return this;
    }

    public CanonicalWriter Number(long number)
    {
        number.TryFormat(output.GetSpan(20), out var written, provider: CultureInfo.InvariantCulture);
        output.Advance(written);
        return this;
    }

    public CanonicalWriter Number(Amount amount) =>
        amount.AsInt64() is { } small ? Number(small) : Raw(amount.ToString());

    public CanonicalWriter Date(DateTime time) =>
        Raw("\""u8).Raw(Timestamps.Write(time, stackalloc byte[Timestamps.TextBytes])).Raw("\""u8);

    public CanonicalWriter Text(ReadOnlySpan<char> text)
    {
        Raw("\""u8);
        while (text.IndexOfAny(Escaped) is >= 0 and var index)
        {
            Raw(text[..index]).Raw(Escape(text[index]));
            text = text[(index + 1)..];
        }

        return Raw(text).Raw("\""u8);
    }

    public CanonicalWriter Map(Metadata metadata)
    {
        if (metadata.Count == 0)
            return Raw(ReferenceEquals(metadata, Metadata.Null) ? "null"u8 : "{}"u8);

        var separator = "{"u8;
        foreach (var (key, value) in metadata)
        {
            Raw(separator).Text(key).Raw(":"u8).Text(value);
            separator = ","u8;
        }

        return Raw("}"u8);
    }

    /// <summary>Writes any JSON again in canonical form, keeping the order of its members.</summary>
    public CanonicalWriter Json(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        var followsValue = false;
        while (reader.Read())
        {
            var token = reader.TokenType;
            if (followsValue && token is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
                Raw(","u8);

            if (token is JsonTokenType.PropertyName or JsonTokenType.String)
                Text(reader.GetString()).Raw(token == JsonTokenType.PropertyName ? ":"u8 : default);
            else
                Raw(reader.ValueSpan);

            followsValue =
                token is not (JsonTokenType.StartObject or JsonTokenType.StartArray or JsonTokenType.PropertyName);
        }

        return this;
    }

    private static string Escape(char character) => character switch
    {
        '"' => "\\\"",
        '\\' => @"\\",
        '\n' => @"\n",
        '\r' => @"\r",
        '\t' => @"\t",
        '\b' => @"\b",
        '\f' => @"\f",
        _ => $"\\u{(int)character:x4}",
    };
}
