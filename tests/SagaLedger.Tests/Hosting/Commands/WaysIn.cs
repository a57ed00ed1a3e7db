using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.DependencyInjection;
using RabbitMQ.Client;
using SagaLedger.Client;

namespace SagaLedger.Tests.Hosting.Commands;

public enum Way
{
    Route,
    Batch,
    AtomicBatch,
    Bulk,
    RabbitMq,
    Client,
    InProcess,
}

/// <summary>What a write was answered, in a form that is the same for every way in.</summary>
internal sealed record Sent(string? Code, JsonNode? Data)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new SagaLedger.Hosting.Input.Rfc3339Converter() },
    };

    public static Sent Of<T>(Result<T> result)
        where T : class => new(result.Refusal?.Code, JsonSerializer.SerializeToNode(result.Value, Json));

    /// <summary>Where Formance's routes have no code for a refusal, ours is in the details.</summary>
    public static Sent Of(JsonNode? answer) =>
        new((answer?["details"] ?? answer?["errorDetails"] ?? answer?["errorCode"])?.ToString(), answer?["data"]);
}

/// <summary>Sends a row's command by each way in, always with the key <c>key</c> and as <see cref="Actor"/>.</summary>
internal sealed class WaysIn(Node node, Rabbit rabbit, string actor) : IAsyncDisposable
{
    public const string ApiKey = "secret";

    private readonly Dictionary<string, Application> embedded = [];

    public string Actor => actor;

    public static bool Offers(Way way, CommandRow row) => way switch
    {
        Way.Route => !row.IsOnlyCommand,
        Way.Bulk => row.BulkElement is not null,
        Way.Client or Way.InProcess => row.Method is not null,
        _ => row.Command is not null,
    };

    /// <param name="variant">1 for the write under test, and 2 for other content.</param>
    public async Task<Sent> SendAsync(
        Way way, CommandRow row, TestLedger ledger, int variant, string? reason, bool dryRun = false)
    {
        var (query, key) = ($"?dryRun={dryRun}", ("Idempotency-Key", "key"));
        switch (way)
        {
            case Way.Route:
                var (method, path, body) = row.Route(variant);
                var answer = await ledger.SendAsync(method, $"{path}{query}&reason={reason}", body, key);
                return Sent.Of(answer.Text == "" ? null : answer.Json);
            case Way.Bulk:
                var element = JsonNode.Parse(Api.Serialize(row.BulkElement!(variant)))!;
                element["ik"] = "key";
                return Sent.Of((await ledger.PostAsync($"_bulk{query}", new[] { element })).Json["data"]![0]);
            case Way.Batch or Way.AtomicBatch:
                // A command that has no id of its own relies on the key of its batch.
                var batch =
                    new { atomic = way == Way.AtomicBatch, commands = new[] { CommandOf(row, variant, reason) } };
                return Sent.Of((await ledger.PostAsync($"batches{query}", batch, key)).Json["data"]![0]);
            case Way.RabbitMq:
                return await PublishAsync(row, ledger, variant, reason);
            default:
                var options = new WriteOptions { IdempotencyKey = "key", Reason = reason };
                var rehearsing = (await OpenAsync(way, ledger)).With(new() { DryRun = dryRun });
                return await row.Method!(rehearsing.With(options), variant);
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var application in embedded.Values)
            await application.DisposeAsync();

        embedded.Clear();
    }

    private static JsonNode CommandOf(CommandRow row, int variant, string? reason)
    {
        var command = JsonNode.Parse(Api.Serialize(row.Command!(variant)))!;
        command["id"] ??= "key";
        if (reason is not null)
            command["reason"] = reason;

        return command;
    }

    // A step of a hold has no key on RabbitMQ but its own id.
    private async Task<Sent> PublishAsync(CommandRow row, TestLedger ledger, int variant, string? reason)
    {
        var (command, replies) = (CommandOf(row, variant, reason), await rabbit.ListenAsync(routingKey: null));
        command["ledger"] = ledger.Name;
        if (row.Type is "capture" or "adjust")
            command[row.Type == "capture" ? "captureId" : "adjustmentId"] = "key";

        await rabbit.SendAsync(command, new BasicProperties { UserId = actor, ReplyTo = replies.Queue });
        var data = (await replies.WaitForAsync(1))[0].Data;
        return data["errorCode"] is { } code ? new($"{code}", Data: null) : new(Code: null, data);
    }

    private async Task<ILedger> OpenAsync(Way way, TestLedger ledger)
    {
        if (way == Way.Client)
            return new LedgerClient(node.Api.Http, ledger.Name, new() { ApiKey = ApiKey });

        if (!embedded.TryGetValue(ledger.Name, out var application))
        {
            embedded[ledger.Name] = application = await Application.StartAsync(services =>
                services.AddSagaLedger(ledger.Name, own => (own.PostgresUri, own.Actor) = (node.PostgresUri, actor)));
        }

        return application.Ledger;
    }
}
