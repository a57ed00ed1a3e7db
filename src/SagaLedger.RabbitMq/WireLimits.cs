using System.Collections;
using System.Text;
using RabbitMQ.Client;

namespace SagaLedger.RabbitMq;

/// <summary>
/// What AMQP can carry. Whatever we publish of a sender's text is measured here first: the client throws at a short
/// string past 255 bytes, and the broker closes the connection when a message's properties pass one frame.
/// </summary>
internal static class WireLimits
{
    private const int ShortStringBytes = 255;
    private const int Nesting = 16;
    private const long NeverFits = int.MaxValue;

    /// <summary>
    /// Even what arrived as a short string may not fit one: each byte that was not UTF-8 has become three.
    /// </summary>
    public static bool IsShortString(string? text) =>
        text is null || Encoding.UTF8.GetByteCount(text) <= ShortStringBytes;

    public static string? ShortStringOrNull(string? text) => IsShortString(text) ? text : null;

    /// <summary>At least the bytes that a header takes in a frame.</summary>
    public static long SizeOf(KeyValuePair<string, object?> header) => SizeOf(header, depth: 0);

    private static long SizeOf(KeyValuePair<string, object?> header, int depth) => IsShortString(header.Key)
        ? 1 + Encoding.UTF8.GetByteCount(header.Key) + SizeOfValue(header.Value, depth)
        : NeverFits;

    private static long SizeOfValue(object? value, int depth) => value switch
    {
        _ when depth > Nesting => NeverFits,
        string text => 5 + Encoding.UTF8.GetByteCount(text),
        byte[] bytes => 5 + bytes.Length,
        BinaryTableValue binary => 5 + binary.Bytes.Length,
        IDictionary<string, object?> table => 5 + table.Sum(header => SizeOf(header, depth + 1)),
        IList items => 5 + items.Cast<object?>().Sum(item => SizeOfValue(item, depth + 1)),
        _ => 9,
    };
}
