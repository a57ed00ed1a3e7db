using System.Diagnostics;
using System.Threading.Channels;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;
using SagaLedger.RabbitMq.Commands;

namespace SagaLedger.RabbitMq.Errors;

/// <summary>
/// Reads a whole queue, alone. A queue can be read only by taking its messages, so the broker counts them as this
/// reader's until it removes them or ends. If it is killed, they all return.
/// </summary>
internal sealed class QueueReader(IConnection connection, IChannel channel, string queue) : IAsyncDisposable
{
    /// <summary>Messages that are fetched at once.</summary>
    public const int WindowMessages = 250;

    public const int WindowBytes = 8 << 20;

    // Until their size is known, each message may be very large.
    private const int FirstWindow = 8;

    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    private readonly SortedSet<ulong> taken = [];
    private int consumers;

    /// <summary>How many messages the queue had when this reader got it.</summary>
    public int Count { get; private set; }

    /// <param name="patience">How long to wait for another reader.</param>
    public static async Task<QueueReader> OpenAsync(Broker broker, string queue, TimeSpan patience)
    {
        var connection = await broker.ConnectAsync($"reader of {queue}");
        try
        {
            var started = Stopwatch.GetTimestamp();
            while (!await TryLockAsync(connection, queue))
                await WaitAsync(started, patience, queue);

            // The messages of a reader that was killed may still be on their way back.
            var channel = await connection.CreateChannelAsync();
            for (started = Stopwatch.GetTimestamp(); ; await WaitAsync(started, Silence, queue))
            {
                if (await channel.QueueDeclarePassiveAsync(queue) is { ConsumerCount: 0, MessageCount: var count })
                    return new(connection, channel, queue) { Count = (int)count };
            }
        }
        catch
        {
            await Broker.CloseAsync(connection);
            throw;
        }
    }

    /// <returns>How many messages wait in the queues; null if one of them is being read.</returns>
    public static async Task<long?> CountAsync(Broker broker, IEnumerable<string> queues)
    {
        var connection = await broker.ConnectAsync("counter of failed commands");
        try
        {
            var channel = await connection.CreateChannelAsync();
            long? sum = 0;
            foreach (var queue in queues)
                sum += await channel.QueueDeclarePassiveAsync(queue) is { ConsumerCount: 0 } q ? q.MessageCount : null;

            return sum;
        }
        finally
        {
            await Broker.CloseAsync(connection);
        }
    }

    /// <summary>Takes each message that the queue had at the start.</summary>
    public async IAsyncEnumerable<Command> TakeAllAsync()
    {
        for (var (left, window) = (Count, FirstWindow); left > 0;)
        {
            var commands = await TakeAsync(Math.Min(left, window));
            foreach (var command in commands)
                yield return command;

            left -= commands.Count;
            var fitting = WindowBytes / Math.Max(1, commands.Max(command => command.Body.Length));
            window = Math.Clamp(fitting, 1, Math.Min(2 * window, WindowMessages));
        }
    }

    /// <summary>
    /// Fetches again some of the messages that were taken, so that nobody needs to keep their bodies. The queue hands
    /// out returned messages before any other.
    /// </summary>
    /// <param name="wanted">The tag of each, and a name that is the same on every delivery.</param>
    /// <returns>In the same order, with new tags.</returns>
    public async Task<List<Command>> RetakeAsync(
        IReadOnlyList<(ulong Tag, string Name)> wanted, Func<Command, string> nameOf)
    {
        await SettleAsync(
            wanted.Select(message => message.Tag), (tag, multiple) => channel.BasicNackAsync(tag, multiple, true));

        var places = wanted.Index().GroupBy(message => message.Item.Name, message => message.Index)
            .ToDictionary(same => same.Key, same => new Queue<int>(same));
        var found = new Command[wanted.Count];
        for (var missing = found.Length; missing > 0;)
        {
            foreach (var command in await TakeAsync(missing))
            {
                if (places.TryGetValue(nameOf(command), out var free) && free.TryDequeue(out var place))
                    (found[place], missing) = (command, missing - 1);
            }
        }

        return [.. found];
    }

    /// <summary>Removes messages for good.</summary>
    public async Task RemoveAsync(IEnumerable<Command> commands)
    {
        await SettleAsync(commands.Select(command => command.Tag), (tag, all) => channel.BasicAckAsync(tag, all));
        await channel.QueueDeclarePassiveAsync(queue);
    }

    /// <summary>Returns the rest in their order, which closing the connection alone would not keep.</summary>
    public async ValueTask DisposeAsync()
    {
        try
        {
            foreach (var window in taken.Chunk(WindowMessages))
            {
                await channel.BasicNackAsync(window[^1], multiple: true, requeue: true);
                await channel.QueueDeclarePassiveAsync(queue);
            }

            await channel.CloseAsync();
        }
        catch (Exception fault) when (Broker.IsOutage(fault))
        {
            // The broker takes them back when the connection ends.
        }
        finally
        {
            await Broker.CloseAsync(connection);
        }
    }

    // An exclusive queue belongs to one connection in the whole cluster, and goes when that does.
    private static async Task<bool> TryLockAsync(IConnection connection, string queue)
    {
        await using var channel = await connection.CreateChannelAsync();
        try
        {
            await channel.QueueDeclareAsync(Topology.LockOf(queue), durable: false, exclusive: true, autoDelete: false);
            return true;
        }
        catch (OperationInterruptedException refused)
            when (refused.ShutdownReason?.ReplyCode is Constants.ResourceLocked or Constants.AccessRefused)
        {
            // A user who may not declare it is left with the count of consumers, which shows most other readers.
            return refused.ShutdownReason.ReplyCode == Constants.AccessRefused;
        }
    }

    private static Task WaitAsync(long started, TimeSpan patience, string queue) =>
        Stopwatch.GetElapsedTime(started) < patience
            ? Task.Delay(Pause)
            : throw new BrokerUnavailableException($"someone else is reading {queue}. Try again when they are done");

    // One frame settles them all if they are the oldest that this reader has.
    private async Task SettleAsync(IEnumerable<ulong> tags, Func<ulong, bool, ValueTask> settle)
    {
        var sorted = tags.Order().ToList();
        var areOldest = sorted.SequenceEqual(taken.Take(sorted.Count));
        taken.ExceptWith(sorted);
        foreach (var tag in areOldest ? sorted.TakeLast(1) : sorted)
            await settle(tag, areOldest);
    }

    // Nothing is acknowledged meanwhile, so only a new consumer gets more. That keeps what is in memory to one window.
    private async Task<List<Command>> TakeAsync(int count)
    {
        var deliveries = Channel.CreateUnbounded<Command>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) => Task.FromResult(deliveries.Writer.TryWrite(
            new(delivery.DeliveryTag, new BasicProperties(delivery.BasicProperties), delivery.Body.ToArray())));

        // The broker returns the messages of several consumers in the order of their tags.
        var tag = $"reader-{++consumers:d9}";
        await channel.BasicQosAsync(prefetchSize: 0, (ushort)count, global: false);
        await channel.BasicConsumeAsync(queue, autoAck: false, tag, consumer);

        List<Command> commands = new(count);
        while (commands.Count < count)
        {
            if (!deliveries.Reader.TryRead(out var command))
                command = await ReceiveAsync(deliveries.Reader);

            taken.Add(command.Tag);
            await command.ParseAsync();
            commands.Add(command);
        }

        await channel.BasicCancelAsync(tag);
        return commands;
    }

    private async Task<Command> ReceiveAsync(ChannelReader<Command> deliveries)
    {
        try
        {
            return await deliveries.ReadAsync().AsTask().WaitAsync(Silence);
        }
        catch (TimeoutException)
        {
            throw new BrokerUnavailableException($"it stopped handing out the messages of {queue}. Try again");
        }
    }
}
