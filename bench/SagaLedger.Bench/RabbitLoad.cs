using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace SagaLedger.Bench;

/// <summary>
/// A private broker, and a publisher of persistent commands that waits for each one's committed event.
/// </summary>
internal sealed class RabbitLoad : IDisposable
{
    private const int InFlight = 1_000;

    private readonly Process broker;

    public RabbitLoad(Rig rig)
    {
        var port = Programs.FreePort();
        broker = Programs.Start(
            "scripts/lib/rabbitmq",
            Path.Combine(rig.Folder, "rabbitmq"),
            $"{port}",
            $"{Programs.FreePort()}",
            $"{Programs.FreePort()}");

        Programs.WaitForPort(port, broker);
        Uri = $"amqp://guest:guest@127.0.0.1:{port}";
    }

    public string Uri { get; }

    public Sample Measure(string commands, int seconds) => MeasureAsync(commands, seconds).GetAwaiter().GetResult();

    /// <summary>Fills a queue that nobody consumes.</summary>
    public void Publish(string queue, int count, Func<string> command) => OnChannel(async channel =>
    {
        var persistent = new BasicProperties { Persistent = true };
        for (var i = 0; i < count; i++)
            await channel.BasicPublishAsync(
                queue, "", mandatory: false, persistent, Encoding.ASCII.GetBytes(command()));

        while (await channel.MessageCountAsync(queue) < count)
            await Task.Delay(50);
    });

    /// <summary>Also gives the consumer a moment to acknowledge what it has in hand.</summary>
    public void WaitUntilEmpty(string queue) => OnChannel(async channel =>
    {
        do
            await Task.Delay(1_000);
        while (await channel.MessageCountAsync(queue) > 0);
    });

    public void Dispose() => Programs.Stop(broker);

    private void OnChannel(Func<IChannel, Task> use) => Task.Run(async () =>
    {
        await using var connection = await new ConnectionFactory { Uri = new(Uri) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await use(channel);
    }).GetAwaiter().GetResult();

    private async Task<Sample> MeasureAsync(string commands, int seconds)
    {
        await using var connection = await new ConnectionFactory { Uri = new(Uri) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        using var room = new SemaphoreSlim(InFlight);
        var (run, sentAt, latencies) =
            (Guid.NewGuid().ToString("N")[..8], new ConcurrentQueue<long>(), new List<double>());
        var marker = Encoding.ASCII.GetBytes($"\"id\":\"{run}-");

        // Events come in the order of their commands.
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
        {
            if (delivery.Body.Span.IndexOf(marker) >= 0 && sentAt.TryDequeue(out var start))
            {
                latencies.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                room.Release();
            }

            return Task.CompletedTask;
        };

        var queue = (await channel.QueueDeclareAsync()).QueueName;
        await channel.QueueBindAsync(queue, "sagaledger.events", "main.transfer.committed");
        await channel.BasicConsumeAsync(queue, autoAck: true, consumer);

        var (clock, persistent) = (Stopwatch.StartNew(), new BasicProperties { Persistent = true });
        while (clock.Elapsed.TotalSeconds < seconds)
        {
            await WaitForRoomAsync();
            var (from, to) = Requests.Pair();
            var id = $"{run}-{Requests.Id()[..23]}";
            var command = $$"""{"ledger":"main","id":"{{id}}","movements":[{{Requests.Movement(from, to)}}]}""";
            sentAt.Enqueue(Stopwatch.GetTimestamp());
            await channel.BasicPublishAsync(
                commands, "", mandatory: false, persistent, Encoding.ASCII.GetBytes(command));
        }

        for (var i = 0; i < InFlight; i++)
            await WaitForRoomAsync();

        return Sample.Of(latencies.Count / clock.Elapsed.TotalSeconds, latencies);

        async Task WaitForRoomAsync()
        {
            if (!await room.WaitAsync(TimeSpan.FromMinutes(1)))
                throw new TimeoutException("A command got no committed event.");
        }
    }
}
