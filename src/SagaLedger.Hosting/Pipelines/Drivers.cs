using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using SagaLedger.Hosting.Following;

namespace SagaLedger.Hosting.Pipelines;

/// <summary>One way to hand entries to a receiver.</summary>
internal interface IDriver
{
    Task DeliverAsync(LogBatch batch, SinkClient http, CancellationToken cancellation);
}

/// <param name="FlushInterval">The longest that a batch may wait to fill. Ours never wait, so any is met.</param>
internal sealed record Batching(int? MaxItems = null, string? FlushInterval = null);

/// <param name="AllTypes">Whether to send our own log types too.</param>
internal record RecordsConfig(Batching? Batching = null, bool AllTypes = false);

internal sealed record HttpConfig(string? Url = null) : RecordsConfig;

/// <param name="PreviousSecret">Signs as well, for as long as receivers may still have only that one.</param>
internal sealed record WebhookConfig(
    string? Url = null,
    string? Secret = null,
    string?[]? Types = null,
    Batching? Batching = null,
    string? PreviousSecret = null);

/// <summary>Reads an exporter's configuration.</summary>
internal static class Drivers
{
    private static readonly string[] Lacking = ["elasticsearch", "clickhouse", "kafka", "nats", "sns"];

    public static IDriver Parse(string? driver, string config) => driver switch
    {
        "http" => new HttpDriver(Read(config, ConfigJson.Default.HttpConfig)),
        "stdout" => new StdoutDriver(Read(config, ConfigJson.Default.RecordsConfig)),
        "noop" => new NoopDriver(Read(config, ConfigJson.Default.RecordsConfig)),
        "webhook" => new WebhookDriver(Read(config, ConfigJson.Default.WebhookConfig)),
        _ when Lacking.Contains(driver) =>
            throw new InvalidInputException("driver", $"{driver} is not supported; use http, webhook, stdout or noop"),
        _ => throw new InvalidInputException("driver", "must be http, webhook, stdout or noop"),
    };

    /// <summary>A valid configuration as it was sent, but for its secrets.</summary>
    public static JsonElement Show(string config)
    {
        var shown = JsonNode.Parse(config, new() { PropertyNameCaseInsensitive = true })!;
        if (shown["url"] is { } url)
            shown["url"] = SinkUrl.Parse(url.ToString(), "url").ToString();
        if (shown["secret"] is not null)
            shown["secret"] = SinkUrl.Mask;
        if (shown["previousSecret"] is not null)
            shown["previousSecret"] = SinkUrl.Mask;

        return JsonElement.Parse(shown.ToJsonString());
    }

    /// <returns>The most items in one request.</returns>
    public static int Check(Batching? batching)
    {
        if (batching?.MaxItems < 0)
            throw new InvalidInputException("config.batching.maxItems", "must be zero or more");
        if (batching?.FlushInterval is { } interval && GoDuration.TryParse(interval) is null)
            throw new InvalidInputException("config.batching.flushInterval", GoDuration.Expected);

        return batching?.MaxItems is > 0 and int most ? most : int.MaxValue;
    }

    private static T Read<T>(string config, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            return JsonInput.Parse(Encoding.UTF8.GetBytes(config), type)!;
        }
        catch (InvalidInputException bad)
        {
            throw new InvalidInputException($"config.{bad.Message}");
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    PropertyNameCaseInsensitive = true,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    AllowDuplicateProperties = false)]
[JsonSerializable(typeof(RecordsConfig))]
[JsonSerializable(typeof(HttpConfig))]
[JsonSerializable(typeof(WebhookConfig))]
internal sealed partial class ConfigJson : JsonSerializerContext;
