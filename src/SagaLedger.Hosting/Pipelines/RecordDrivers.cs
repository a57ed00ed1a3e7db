using System.Buffers;
using System.Text.Json;
using SagaLedger.Hosting.Following;
using SagaLedger.Hosting.Formance;

namespace SagaLedger.Hosting.Pipelines;

/// <summary>Formance's drivers, which send log entries as records.</summary>
internal abstract class RecordDriver(RecordsConfig config) : IDriver
{
    private const int LargestSpare = 4 << 20;

    // A full batch is a large object, and a new one each time would bring on full collections.
    private static ArrayBufferWriter<byte>? spare;

    private readonly int maxItems = Drivers.Check(config.Batching);

    public async Task DeliverAsync(LogBatch batch, SinkClient http, CancellationToken cancellation)
    {
        var entries = batch.Entries.Where(IsWanted).ToList();
        var records = await batch.Ledger.Log.ReadRecordsAsync(entries);
        var body = Interlocked.Exchange(ref spare, null) ?? new();
        foreach (var chunk in entries.Chunk(maxItems))
        {
            body.ResetWrittenCount();
            foreach (var entry in chunk)
            {
                body.Write(body.WrittenCount == 0 ? "["u8 : ","u8);
                records.Write(body, entry);
            }

            body.Write("]"u8);
            await SendAsync(body.WrittenMemory, http, cancellation);
            batch.DeliveredThrough = chunk[^1].Id;
        }

        if (body.Capacity <= LargestSpare)
            spare = body;
    }

    /// <param name="records">A JSON array.</param>
    protected abstract Task SendAsync(ReadOnlyMemory<byte> records, SinkClient http, CancellationToken cancellation);

    private bool IsWanted(LogEntry entry) => config.AllTypes || LogRecords.IsFormances(entry.Event.Type);
}

internal sealed class HttpDriver(HttpConfig config) : RecordDriver(config)
{
    private readonly SinkUrl url = SinkUrl.Parse(config.Url, "config.url");

    protected override Task SendAsync(ReadOnlyMemory<byte> records, SinkClient http, CancellationToken cancellation) =>
        http.PostAsync(url, records, headers: [], cancellation);
}

internal sealed class StdoutDriver(RecordsConfig config) : RecordDriver(config)
{
    protected override async Task SendAsync(
        ReadOnlyMemory<byte> records, SinkClient http, CancellationToken cancellation)
    {
        using var document = JsonDocument.Parse(records);
        await using var output = Console.OpenStandardOutput();
        var text = new ArrayBufferWriter<byte>();
        foreach (var record in document.RootElement.EnumerateArray())
        {
            text.ResetWrittenCount();
            await using (var json = new Utf8JsonWriter(text, new() { Indented = true }))
                record.WriteTo(json);

            text.Write("\n"u8);

            // Nothing can cancel a write to a pipe that nobody reads, but it need not be waited for.
            await output.WriteAsync(text.WrittenMemory, cancellation).AsTask().WaitAsync(cancellation);
        }
    }
}

internal sealed class NoopDriver : IDriver
{
    public NoopDriver(RecordsConfig config) => Drivers.Check(config.Batching);

    public Task DeliverAsync(LogBatch batch, SinkClient http, CancellationToken cancellation) => Task.CompletedTask;
}
