using System.Security.Cryptography;
using System.Text;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Operations;
using SagaLedger.RabbitMq.Commands;
using SagaLedger.RabbitMq.Events;
using static SagaLedger.RabbitMq.Errors.SetAsideProperties;

namespace SagaLedger.RabbitMq.Errors;

/// <summary>The commands that could not be understood, or named no ledger. They wait, whole, for an operator.</summary>
internal sealed class ErrorQueue(Broker broker, BrokerOptions options) : IErrorQueue
{
    private const int ShownBytes = 2_000;
    private const int ShownBytesInAll = 16 << 20;
    private const int ReasonCharacters = 1_000;

    public async Task<(List<FailedCommand> First, int Count)> ListAsync(CommandSelection selection, int limit)
    {
        var (first, count) = (new List<FailedCommand>(), 0);
        await ForEachQueueAsync(selection, async (queue, reader, report) =>
        {
            var shown = Math.Min(ShownBytes, ShownBytesInAll / Math.Max(1, Math.Min(limit, reader.Count)));
            await foreach (var listed in SelectAsync(queue, reader, selection, shown, report))
            {
                count++;
                first.Add(listed.Command);
                if (first.Count >= 2L * limit)
                    first = FirstOf(first, limit);
            }
        });

        return (FirstOf(first, limit), count);
    }

    /// <summary>Hands over whole commands, in the queue's own order, and leaves them where they are.</summary>
    public Task ShowAsync(CommandSelection selection, Action<FailedCommand> show) =>
        ForEachQueueAsync(selection, async (queue, reader, report) =>
        {
            await foreach (var listed in SelectAsync(queue, reader, selection, int.MaxValue, report))
                show(listed.Command);
        });

    public async Task<List<FailedCommand>> ReplayAsync(CommandSelection selection, bool dryRun = false)
    {
        await using var publisher = new ConfirmedPublisher(broker);
        return await ForEachPartAsync(selection, dryRun ? null : async (queue, reader, commands) =>
        {
            await publisher.PublishAsync(commands.ConvertAll(command => new OutgoingMessage(
                queue, "", Of(command, broker.FrameBytes), command.Body, MustArrive: true)));
            await reader.RemoveAsync(commands);
        });
    }

    public async Task<long?> CountAsync()
    {
        try
        {
            return await QueueReader.CountAsync(broker, options.Queues.Select(Topology.ErrorQueueOf));
        }
        catch (Exception fault) when (Broker.IsOutage(fault) && fault is not BrokerUnavailableException)
        {
            throw new BrokerUnavailableException(fault.Message, fault);
        }
    }

    public async Task DiscardAsync(
        CommandSelection selection, Cause cause, DateTimeOffset now, Action<FailedCommand> record)
    {
        await using var events = new EventSender(broker);
        await ForEachPartAsync(selection, async (queue, reader, commands) =>
        {
            commands.ForEach(command => record(Describe(queue, command, int.MaxValue)));
            await events.SendAsync(commands.ConvertAll(command => Discarded(command, cause, now)));
            await reader.RemoveAsync(commands);
        });
    }

    internal static OutgoingMessage ToMessage(string queue, Command command, int frameBytes)
    {
        var properties = Of(command, frameBytes);
        var reason = command.Fault!.Message;
        properties.Headers![ReasonHeader] = reason[..Math.Min(reason.Length, ReasonCharacters)];
        if (WireLimits.ShortStringOrNull(command.Properties.UserId) is { } sender)
            properties.Headers[SenderHeader] = sender;

        properties.Headers[CodeHeader] = command.Fault.Code;
        properties.Headers[DateHeader] = Timestamps.Write(FailedAt(command) ?? command.ArrivedAt);
        return new(Topology.ErrorQueueOf(queue), "", properties, command.Body, MustArrive: true);
    }

    private static OutgoingMessage Discarded(Command command, Cause cause, DateTimeOffset now)
    {
        // A routing key has a bound, and this name may be what was wrong with the command.
        var ledger = command.Ledger is { Length: > 0 and < 64 } name && Ascii.IsValid(name) ? name : "_";
        var data = new RefusalData(
            command.Id, "DISCARDED", $"An operator discarded it. It never ran, and its id stays free: {cause.Reason}");
        var discarded = new OutgoingEvent("command.discarded", ledger, LogId: null, now, data)
        {
            Cause = cause with { Key = command.Key },
        };
        return command.Correlate(
            OutgoingMessage.Of(LedgerEvents.ToMessage(discarded, $"{ledger}:discarded:{NumberOf(command)}")));
    }

    // The sort is stable, so commands of one date stay in the queue's own order.
    private static List<FailedCommand> FirstOf(List<FailedCommand> commands, int limit) =>
        [.. commands.OrderBy(command => command.FailedAt).Take(limit)];

    private static async IAsyncEnumerable<Listed> SelectAsync(
        string queue, QueueReader reader, CommandSelection selection, int shownBytes, Action<double> report)
    {
        // Many commands fail for one reason, and are then kept with one copy of it.
        var (previous, read) = (default(FailedCommand), 0);
        await foreach (var command in reader.TakeAllAsync())
        {
            report(++read / (double)reader.Count);
            var failed = Describe(queue, command, shownBytes);
            if (!selection.Selects(failed))
                continue;

            previous = failed.Reason == previous?.Reason ? failed with { Reason = previous.Reason } : failed;
            yield return new(previous, command.Tag, command.Body.Length);
        }
    }

    private static IEnumerable<List<Listed>> InParts(List<Listed> selected)
    {
        var (part, bytes) = (new List<Listed>(), 0L);
        foreach (var listed in selected)
        {
            if (part.Count == QueueReader.WindowMessages || bytes >= QueueReader.WindowBytes)
            {
                yield return part;
                (part, bytes) = ([], 0);
            }

            part.Add(listed);
            bytes += listed.Bytes;
        }

        if (part.Count > 0)
            yield return part;
    }

    private static FailedCommand Describe(string queue, Command command, int shownBytes) => new(
        NumberOf(command),
        queue,
        command.Ledger,
        command.Id,
        FailedAt(command),
        command.Header(ReasonHeader)
            ?? $"The broker set it aside: {command.Header("x-first-death-reason") ?? "no reason given"}",
        Encoding.UTF8.GetString(command.Body.AsSpan(0, Math.Min(command.Body.Length, shownBytes))))
    {
        Key = command.Key == command.Id ? null : command.Key,
        Properties = shownBytes == int.MaxValue ? PropertiesOf(command) : null,
    };

    private static Dictionary<string, string> PropertiesOf(Command command)
    {
        var sent = command.Properties;
        (string Name, string? Value)[] all =
        [
            ("message_id", sent.MessageId), ("correlation_id", sent.CorrelationId), ("reply_to", sent.ReplyTo),
            ("content_type", sent.ContentType),
            .. sent.Headers?.Select(header => (header.Key, RequestHeaders.TextOf(header.Value))) ?? [],
        ];
        return all.Where(each => !string.IsNullOrEmpty(each.Value) && each.Name is not (ReasonHeader or DateHeader))
            .DistinctBy(each => each.Name).ToDictionary(each => each.Name, each => each.Value!);
    }

    // Twelve digits, so that no two of a hundred thousand commands are likely to share a number.
    private static string NumberOf(Command command) => Convert.ToHexStringLower(
        SHA256.HashData(
            [.. SHA256.HashData(command.Body), .. Encoding.UTF8.GetBytes($"{command.Header(DateHeader)}{command.Id}")]),
        0,
        6);

    // One that the broker set aside has only the broker's date, in whole seconds.
    private static DateTime? FailedAt(Command command) =>
        command.Header(DateHeader) is { } date ? Timestamps.TryParse(date)
        : command.Properties.Headers?.TryGetValue("x-death", out var deaths) is true
            && deaths is IList<object?> and [.., IDictionary<string, object?> death]
            && death.TryGetValue("time", out var time)
            && time is RabbitMQ.Client.AmqpTimestamp { UnixTime: > 0 and < uint.MaxValue and var seconds }
            ? DateTime.UnixEpoch.AddSeconds(seconds)
            : null;

    /// <summary>
    /// Finds the selected commands, and then fetches them again in their order, as many at a time as fit in memory.
    /// </summary>
    /// <param name="work">Null only finds them.</param>
    private async Task<List<FailedCommand>> ForEachPartAsync(
        CommandSelection selection, Func<string, QueueReader, List<Command>, Task>? work)
    {
        List<FailedCommand> all = [];
        await ForEachQueueAsync(selection, async (queue, reader, report) =>
        {
            var selected = await SelectAsync(queue, reader, selection, shownBytes: 0, done => report(done / 2))
                .OrderBy(listed => listed.Command.FailedAt).ToListAsync();
            all.AddRange(selected.Select(listed => listed.Command));

            var done = 0;
            foreach (var part in work is null ? [] : InParts(selected))
            {
                var wanted = part.ConvertAll(listed => (listed.Tag, listed.Command.Number));
                await work!(queue, reader, await reader.RetakeAsync(wanted, NumberOf));
                report(0.5 + ((done += part.Count) / 2.0 / selected.Count));
            }
        });

        return all;
    }

    private async Task ForEachQueueAsync(
        CommandSelection selection, Func<string, QueueReader, Action<double>, Task> read)
    {
        try
        {
            foreach (var (index, queue) in options.Queues.Index())
            {
                await using var reader =
                    await QueueReader.OpenAsync(broker, Topology.ErrorQueueOf(queue), selection.Patience);
                await read(queue, reader, done => selection.Progress?.Report((index + done) / options.Queues.Count));
            }
        }
        catch (Exception fault) when (Broker.IsOutage(fault) && fault is not BrokerUnavailableException)
        {
            throw new BrokerUnavailableException(fault.Message, fault);
        }
    }

    private readonly record struct Listed(FailedCommand Command, ulong Tag, int Bytes);
}
