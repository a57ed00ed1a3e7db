using System.Buffers;
using System.Text.Json;
using SagaLedger.Hosting.Events;

namespace SagaLedger.Server.Events;

/// <param name="Next">Pass it as <c>after</c> to get what follows.</param>
internal sealed record EventPage(IReadOnlyList<Client.FeedEvent> Data, string Next);

internal static class FeedEndpoints
{
    public static void MapFeed(this RouteGroupBuilder perLedger) => perLedger.MapGet("/events", ReadAsync)
        .WithTags("Events")
        .Named("readEvents", "Read events in log order, or wait for the next")
        .Reads("after", "waitSeconds", "pageSize").Produces<EventPage>();

    private static async Task<Reply> ReadAsync(HttpRequest request, EventFeed feed, IHostApplicationLifetime host)
    {
        // A stopping node answers its waiting readers, and does not wait for them.
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            request.HttpContext.RequestAborted, host.ApplicationStopping);
        var (ledger, after) = (await request.LedgerAsync(), request.Parameter("after"));
        var answer = await feed.ReadAsync(ledger, after, Number("pageSize"), Number("waitSeconds"), ending.Token);

        return answer.Value is { } page ? new(StatusCodes.Status200OK, BodyOf(page)) : Reply.Refused(answer.Rejection!);

        long Number(string name) => Words.ParseNumber(request.Parameter(name) ?? "0", name);
    }

    private static byte[] BodyOf(FeedPage page)
    {
        var body = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(body, Reply.Readable);
        json.WriteStartObject();
        json.WriteStartArray("data");
        foreach (var item in page.Events)
            json.WriteRawValue(item, skipInputValidation: true);

        json.WriteEndArray();
        json.WriteString("next", page.Next.Token);
        json.WriteEndObject();
        json.Flush();
        return body.WrittenSpan.ToArray();
    }
}
