using RabbitMQ.Client;
using SagaLedger.RabbitMq.Commands;
using static SagaLedger.RabbitMq.WireLimits;

namespace SagaLedger.RabbitMq.Errors;

/// <summary>The properties under which a command is published again: to the error queue, and back from it.</summary>
internal static class SetAsideProperties
{
    public const string ReasonHeader = "sagaledger-reason";
    public const string CodeHeader = "sagaledger-error-code";
    public const string SenderHeader = "sagaledger-sender";
    public const string DateHeader = "sagaledger-failed-at";

    private const string DroppedHeader = "sagaledger-dropped-headers";
    private const string DryRunHeader = "sagaledger-dry-run";

    // The other properties, our own headers, and those that the broker adds on delivery.
    private const int ReservedBytes = 6 << 10;

    /// <param name="frameBytes">The largest frame that the broker takes.</param>
    public static BasicProperties Of(Command command, int frameBytes)
    {
        var original = command.Properties;
        return new(original)
        {
            // An expiry would lose the message, and the broker refuses a user id that is not ours.
            Persistent = true,
            Expiration = null,
            UserId = null,
            AppId = ShortStringOrNull(original.AppId),
            ClusterId = ShortStringOrNull(original.ClusterId),
            ContentEncoding = ShortStringOrNull(original.ContentEncoding),
            ContentType = ShortStringOrNull(original.ContentType),
            CorrelationId = ShortStringOrNull(original.CorrelationId),
            MessageId = ShortStringOrNull(original.MessageId),
            ReplyTo = ShortStringOrNull(original.ReplyTo),
            Type = ShortStringOrNull(original.Type),
            Headers = HeadersOf(command, room: frameBytes - ReservedBytes),
        };
    }

    private static Dictionary<string, object?> HeadersOf(Command command, long room)
    {
        var headers = command.Properties.Headers ?? ImmutableDictionary<string, object?>.Empty;
        var wanted = headers.Where(header => !StaysBehind(header.Key))
            .OrderBy(header => (!IsRead(header.Key), SizeOf(header)))
            .ToList();
        Dictionary<string, object?> kept = [];
        foreach (var header in wanted)
        {
            room -= SizeOf(header);
            if (room >= 0)
                kept.Add(header.Key, header.Value);
        }

        if (kept.Count == wanted.Count)
            return kept;

        kept[DroppedHeader] = wanted.Count - kept.Count;

        // A replay must not commit because the header that asked for a dry run was among them.
        if (DryRunRequest.FindIn(headers) is not null)
            kept[DryRunHeader] = true;

        return kept;
    }

    private static bool IsRead(string header) => header is DateHeader || RequestHeaders.IsOne(header);

    private static bool StaysBehind(string header) =>
        header is ReasonHeader or CodeHeader or "x-delivery-count" or "CC" or "BCC";
}
