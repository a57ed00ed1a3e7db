using System.Buffers.Text;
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
    ];

    private readonly SinkUrl url;
    private readonly byte[] key;
    private readonly string?[]? types;

    public WebhookDriver(WebhookConfig config)
    {
        (url, key, types) = (SinkUrl.Parse(config.Url, "config.url"), ParseSecret(config.Secret), config.Types);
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
                foreach (var message in ofEntry)
                {
                    var body = EventFeed.WithId(message);
                    await http.PostAsync(url, body, Sign(message.Id!, body), cancellation);
                }

                batch.DeliveredThrough = ofEntry.Key;
            }
        }
    }

    private static byte[] ParseSecret(string? secret)
    {
        var encoded = secret?.StartsWith(SecretPrefix, StringComparison.Ordinal) is true
            ? secret[SecretPrefix.Length..]
            : "";
        return Base64.IsValid(encoded, out var bytes) && bytes is >= 24 and <= 64
            ? Convert.FromBase64String(encoded)
            : throw new InvalidInputException("config.secret", $"must be {SecretPrefix} and 24 to 64 bytes in base64");
    }

    // The receiver compares the time with its own, so it is the real one, whatever clock the ledger has.
    private (string, string)[] Sign(string id, byte[] body)
    {
        var time = $"{TimeProvider.System.GetUtcNow().ToUnixTimeSeconds()}";
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{id}.{time}."), .. body];
        var signature = Convert.ToBase64String(HMACSHA256.HashData(key, signed));
        return [("webhook-id", id), ("webhook-timestamp", time), ("webhook-signature", $"v1,{signature}")];
    }
}
