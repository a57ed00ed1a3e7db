using System.Buffers.Text;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Following;

namespace SagaLedger.Hosting.Pipelines;

/// <summary>Posts our events one at a time, signed as the Standard Webhooks specification says.</summary>
internal sealed class WebhookDriver : IDriver
{
    private const string SecretPrefix = "whsec_";

    private static readonly string[] EventTypes =
    [
        "transfer.committed", "transfer.held", "transfer.voided", "transfer.expired", "account.changed",
        "transfer.captured", "transfer.adjusted", "transaction.metadata_changed", "period.closed",
        "limit.set", "limit.deleted",
    ];

    private readonly SinkUrl url;
    private readonly List<byte[]> keys;
    private readonly string?[]? types;

    public WebhookDriver(WebhookConfig config)
    {
        (url, types) = (SinkUrl.Parse(config.Url, "config.url"), config.Types);
        keys = [ParseSecret(config.Secret, "config.secret")];
        if (config.PreviousSecret is { } previous)
            keys.Add(ParseSecret(previous, "config.previousSecret"));

        Drivers.Check(config.Batching);
        if (types is [] || types?.Except(EventTypes).Any() is true)
            throw new InvalidInputException("config.types", $"must name some of {string.Join(", ", EventTypes)}");
    }

    public async Task DeliverAsync(LogBatch batch, SinkClient http, CancellationToken cancellation)
    {
        // Imported history happened elsewhere, and nobody should act on it again.
        var imported = (await batch.Ledger.Reports.ReadHeadAsync()).LastImportedLogId;
        LogEntry[] entries = [.. batch.Entries.Where(entry => entry.Id > imported)];
        foreach (var part in await batch.Ledger.Events.SplitAsync(entries))
        {
            var events = await batch.Ledger.Events.OfAsync(part);
            var wanted = events.Where(message => types?.Contains(message.Type) ?? true);
            foreach (var ofEntry in wanted.GroupBy(FeedPlace.LogIdOf))
            {
                // If this fails, the cursor stands just before the entry, where an operator can skip it.
                if (ofEntry.Key > batch.Entries[0].Id)
                    batch.DeliveredThrough = ofEntry.Key - 1;

                foreach (var message in ofEntry)
                    await PostAsync(message, http, cancellation);

                batch.DeliveredThrough = ofEntry.Key;
            }
        }
    }

    private static byte[] ParseSecret(string? secret, string field)
    {
        var encoded = secret?.StartsWith(SecretPrefix, StringComparison.Ordinal) is true
            ? secret[SecretPrefix.Length..]
            : "";
        return Base64.IsValid(encoded, out var bytes) && bytes is >= 24 and <= 64
            ? Convert.FromBase64String(encoded)
            : throw new InvalidInputException(field, $"must be {SecretPrefix} and 24 to 64 bytes in base64");
    }

    private async Task PostAsync(EventMessage message, SinkClient http, CancellationToken cancellation)
    {
        try
        {
            var body = EventFeed.WithId(message);
            await http.PostAsync(url, body, Sign(message.Id!, body), cancellation);
        }
        catch (DeliveryException refusal) when (refusal.Status == (int)HttpStatusCode.Gone)
        {
            throw new DeliveryException($"{refusal.Message} It wants no more events, so the pipeline is stopped.")
            {
                Pause = Timeout.InfiniteTimeSpan,
            };
        }
    }

    // The receiver compares the time with its own, so it is the real one, whatever clock the ledger has.
    private (string, string)[] Sign(string id, byte[] body)
    {
        var time = $"{TimeProvider.System.GetUtcNow().ToUnixTimeSeconds()}";
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{id}.{time}."), .. body];
        var signatures = keys.Select(key => $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, signed))}");
        return [("webhook-id", id), ("webhook-timestamp", time), ("webhook-signature", string.Join(' ', signatures))];
    }
}
