using System.Buffers;
using System.Buffers.Text;
using System.Security.Cryptography;

namespace SagaLedger.Core.History;

/// <summary>The hash that chains each log entry to the one before. It is Formance's, byte for byte.</summary>
public static class LogHash
{
    [ThreadStatic]
    private static IncrementalHash? sha256;

    /// <summary>The spellings that Formance has hashed over. We write the first and accept all.</summary>
    private enum Form
    {
        Trigger,
        Go,
        Version220,
    }

    public static byte[] Of(LogEntry entry, byte[]? previous) => Of(entry, previous, Form.Trigger);

    public static bool IsValid(LogEntry entry, byte[]? previous) =>
        Enum.GetValues<Form>().Any(form => Of(entry, previous, form).AsSpan().SequenceEqual(entry.Hash));

    /// <summary>Writes an event's hashed data as PostgreSQL's <c>encode(…, 'escape')</c> spells it.</summary>
    internal static void WriteDataEscaped(CanonicalWriter output, LogEntry entry)
    {
        var data = new ArrayBufferWriter<byte>();
        LogWriter.WriteData(new CanonicalWriter(data), entry, forHash: true);
        foreach (var unit in data.WrittenSpan)
        {
            if (unit == '\\')
                output.Raw(@"\\"u8);
            else if (unit > 127)
                output.Raw($"\\{Convert.ToString(unit, 8)}");
            else
                output.Raw(new ReadOnlySpan<byte>(in unit));
        }
    }

    private static byte[] Of(LogEntry entry, byte[]? previous, Form form)
    {
        var buffer = new ArrayBufferWriter<byte>(512);
        var text = new CanonicalWriter(buffer);
        if (previous is not null)
        {
            text.Raw("\""u8);
            Base64.EncodeToUtf8(previous, buffer.GetSpan((2 * previous.Length) + 4), out _, out var written);
            buffer.Advance(written);
            text.Raw("\"\n"u8);
        }

        text.Raw("{\"type\":"u8).Text(entry.Event.Type.Name()).Raw(",\"data\":"u8);
        if (form == Form.Version220 && previous is not null)
            WriteDataEscaped(text, entry);
        else
            LogWriter.WriteData(text, entry, forHash: true);

        text.Raw(",\"date\":"u8).Date(entry.Date).Raw(",\"idempotencyKey\":"u8);
        if (form == Form.Go)
            text.Text(entry.Key);
        else
            text.Raw("\""u8).Raw(entry.Key).Raw("\""u8);

        text.Raw(",\"id\":0,\"hash\":null"u8);
        if (form == Form.Go && entry.SchemaVersion is not null)
            text.Raw(",\"schemaVersion\":"u8).Text(entry.SchemaVersion);

        text.Raw("}\n"u8);
        sha256 ??= IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        sha256.AppendData(buffer.WrittenSpan);
        return sha256.GetHashAndReset();
    }
}
