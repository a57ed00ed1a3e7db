using System.Security.Cryptography;
using System.Text;
using SagaLedger.Hosting.Operations;
using static SagaLedger.RabbitMq.Commands.SetAsideProperties;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>The commands that could not be understood, or named no ledger. They wait, whole, for an operator.</summary>
internal sealed class ErrorQueue(Broker broker, BrokerOptions options) : IErrorQueue
{
    private const int ShownBytes = 2_000;
    private const int ReasonCharacters = 1_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    /// <summary>Reads the oldest commands, and leaves them where they are.</summary>
    public async Task<List<FailedCommand>> ListAsync(int limit)
    {
        List<FailedCommand> found = [];
        await VisitAsync((failed, _) =>
        {
            if (found.Count < limit)
                found.Add(failed);

            return Task.FromResult(false);
        });

        return found;
    }

    /// <summary>Sends commands back to their queue. One that still fails returns, with its new reason.</summary>
    public async Task<List<FailedCommand>> ReplayAsync(Func<FailedCommand, bool> selects, bool dryRun = false)
    {
        List<FailedCommand> replayed = [];
        await using var publisher = new ConfirmedPublisher(broker);
        await VisitAsync(async (failed, command) =>
        {
            if (!selects(failed))
                return false;

            replayed.Add(failed with { Body = "" });
            if (dryRun)
                return false;

            var properties = SetAsideProperties.Of(command, broker.FrameBytes);
            await publisher.PublishAsync([new(failed.Queue, "", properties, command.Body, MustArrive: true)]);
            return true;
        });

        return replayed;
    }

    internal static OutgoingMessage ToMessage(string queue, Command command, DateTimeOffset now, int frameBytes)
    {
        var properties = SetAsideProperties.Of(command, frameBytes);
        var reason = command.Fault!.Message;
        properties.Headers![ReasonHeader] = reason[..Math.Min(reason.Length, ReasonCharacters)];
        properties.Headers[CodeHeader] = command.Fault.Code;
        properties.Headers[DateHeader] = Timestamps.Write(now.UtcDateTime);
        return new(Topology.ErrorQueueOf(queue), "", properties, command.Body, MustArrive: true);
    }

    // A queue can be read only by taking its messages. Those that are not acknowledged return when the channel closes.
    // All of them are taken: a quorum queue puts returned messages behind those that were returned before.
    private async Task VisitAsync(Func<FailedCommand, Command, Task<bool>> removes)
    {
        try
        {
            foreach (var queue in options.Queues)
            {
                await using var channel = await broker.OpenChannelAsync();
                var errors = Topology.ErrorQueueOf(queue);
                for (var left = await channel.MessageCountAsync(errors); left > 0; left--)
                {
                    // The client's own time-out never fires for a message whose headers it cannot read.
                    if (await channel.BasicGetAsync(errors, autoAck: false).WaitAsync(Patience) is not { } message)
                        break;

                    var command = new Command(
                        message.DeliveryTag, new(message.BasicProperties), message.Body.ToArray());
                    await command.ParseAsync();
                    if (await removes(Describe(queue, command), command))
                        await channel.BasicAckAsync(command.Tag, multiple: false);
                }
            }
        }
        catch (Exception fault) when (Broker.IsOutage(fault) && fault is not BrokerUnavailableException)
        {
            throw new BrokerUnavailableException(fault.Message, fault);
        }
    }

    private static FailedCommand Describe(string queue, Command command)
    {
        var date = command.Header(DateHeader);
        var identity = SHA256.HashData(
            [.. SHA256.HashData(command.Body), .. Encoding.UTF8.GetBytes($"{date}{command.Id}")]);
        return new(
            Convert.ToHexStringLower(identity)[..8],
            queue,
            command.Ledger,
            command.Id,
            date is null ? null : Timestamps.TryParse(date),
            command.Header(ReasonHeader)
                ?? $"The broker set it aside: {command.Header("x-first-death-reason") ?? "no reason given"}",
            Encoding.UTF8.GetString(command.Body.AsSpan(0, Math.Min(command.Body.Length, ShownBytes))));
    }
}
