using SagaLedger.Hosting.Workers;
using SagaLedger.RabbitMq.Errors;
using SagaLedger.RabbitMq.Events;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>Gives a batch of one ledger's commands their outcomes, and tells their senders.</summary>
internal sealed partial class CommandHandler(
    string queue, Broker broker, LedgerRegistry ledgers, TimeProvider clock, ILogger logger) : IAsyncDisposable
{
    private const int ReplyBytesAtOnce = 4 << 20;

    // After 30 minutes the broker takes deliveries back one by one. Starting over sooner returns them all, in order.
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(10);

    // A write cannot be cancelled. One that hangs must not keep every other ledger from starting over.
    private static readonly TimeSpan LastWait = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan AlarmLook = TimeSpan.FromMilliseconds(100);

    private readonly EventSender events = new(broker);
    private readonly ConfirmedPublisher errors = new(broker);
    private readonly ConfirmedPublisher replier = new(broker);

    /// <summary>When it returns, each outcome is durable.</summary>
    public async Task<List<CommandAnswers>> AnswerAsync(List<Command> batch, CancellationToken ended)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(ended);
        patience.CancelAfter(LongestWait);
        var outcomes = await WriteAsync(batch, patience.Token);
        return [.. batch.Zip(outcomes, (command, outcome) => new CommandAnswers(command, outcome, clock.GetUtcNow()))];
    }

    /// <summary>
    /// Publishes refusals and replies, and sets commands aside. If the broker fails here, the consumer starts over, and
    /// the same commands get the same outcomes.
    /// </summary>
    public Task AnnounceAsync(List<CommandAnswers> answers, CancellationToken ended) =>
        // A reply is tried once. Keeping them all through an alarm would take memory without bound.
        PublishAsync(broker.HasAlarm ? answers.FindAll(answer => answer.MustAnnounce) : answers, ended);

    /// <returns>False if the work now waits for the end of an alarm.</returns>
    public async Task<bool> CompletesBeforeAlarmAsync(Task work)
    {
        while (!work.IsCompleted && !broker.HasAlarm)
            await work.WaitAsync(AlarmLook).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        if (!work.IsCompleted)
            return false;

        await work;
        return true;
    }

    public async ValueTask DisposeAsync()
    {
        await events.DisposeAsync();
        await errors.DisposeAsync();
        await replier.DisposeAsync();
    }

    private static bool IsOutage(Exception fault) => Fault.Of(fault).IsPassing;

    private async Task PublishAsync(List<CommandAnswers> answers, CancellationToken ended)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(ended);
        patience.CancelAfter(LongestWait);
        List<OutgoingMessage> faulty = [];
        List<OutgoingMessage> refusals = [];
        foreach (var answer in answers)
        {
            if (answer.Command.Fault is { } fault)
            {
                LogSetAside(logger, Topology.ErrorQueueOf(queue), fault.Message);
                faulty.Add(ErrorQueue.ToMessage(queue, answer.Command, broker.FrameBytes));
            }
            else
            {
                refusals.AddRange(answer.Refusals());
            }
        }

        if (await PastAlarmAsync(refusals, events.SendAsync, patience.Token) is { Count: > 0 } unkept)
            LogLostRefusals(logger, unkept.Count, Topology.RefusedEvents);

        await SetAsideAsync(faulty, patience.Token);
        await ReplyAsync(answers.Select(answer => answer.Reply()).OfType<OutgoingMessage>());
    }

    private async Task<IReadOnlyList<OutgoingMessage>> PastAlarmAsync(
        IReadOnlyList<OutgoingMessage> messages,
        Func<IReadOnlyList<OutgoingMessage>, Task<IReadOnlyList<OutgoingMessage>>> send,
        CancellationToken ended)
    {
        while (messages.Count > 0)
        {
            while (broker.HasAlarm)
                await Task.Delay(AlarmLook, ended);

            try
            {
                return await send(messages);
            }
            catch (BrokerUnavailableException) when (broker.HasAlarm)
            {
                // An alarm shows only once something has been published into it.
            }
        }

        return [];
    }

    private async Task<IReadOnlyList<Receipt[]>> WriteAsync(List<Command> batch, CancellationToken ended)
    {
        try
        {
            if (batch[0].Fault is null)
                return await SubmitUntilItWorksAsync(batch, ended);
        }
        catch (Exception thrown) when (Fault.Of(thrown) is { Code: ErrorCodes.LedgerNotFound } missing)
        {
            batch.ForEach(command => command.Fault = missing.Rejection);
        }
        catch (Exception bug) when (!ended.IsCancellationRequested && !IsOutage(bug))
        {
            if (batch.Count > 1)
                return await WriteInHalvesAsync(batch, ended);

            batch[0].Fault = new(Fault.Of(bug).Code, $"The command could not be written: {bug.Message}");
        }

        return batch.ConvertAll<Receipt[]>(command => [Receipt.Refused(command.Fault!)]);
    }

    // An outage is waited out in place. Sending commands back to the queue could change their order.
    private async Task<IReadOnlyList<Receipt[]>> SubmitUntilItWorksAsync(List<Command> batch, CancellationToken ended)
    {
        try
        {
            return await SubmitOnceAsync(batch, ended);
        }
        catch (Exception fault) when (IsOutage(fault))
        {
            var outage = new OutageLog(logger, $"Handling the commands of {UserText.Quote(batch[0].Ledger!)}");
            var outcomes = await Backoff.While(IsOutage, outage.Failed)
                .ExecuteAsync(async _ => await SubmitOnceAsync(batch, ended), ended);
            outage.Succeeded();
            return outcomes;
        }
    }

    private async Task<IReadOnlyList<Receipt[]>> SubmitOnceAsync(List<Command> batch, CancellationToken ended)
    {
        using var abandoned = new CancellationTokenSource();
        await using var countdown = ended.Register(() => abandoned.CancelAfter(LastWait));
        return await SubmitAsync(batch).WaitAsync(abandoned.Token);
    }

    private async Task<IReadOnlyList<Receipt[]>> SubmitAsync(List<Command> batch)
    {
        var ledger = await ledgers.GetAsync(batch[0].Ledger!);
        batch.ForEach(command => command.Target = ledger);
        return await ledger.Commands.RunTogetherAsync(batch.ConvertAll(command => command.Dispatch!));
    }

    private async Task<IReadOnlyList<Receipt[]>> WriteInHalvesAsync(List<Command> batch, CancellationToken ended)
    {
        List<Receipt[]> outcomes = [];
        foreach (var half in batch.Chunk((batch.Count + 1) / 2))
            outcomes.AddRange(await WriteAsync([.. half], ended));

        return outcomes;
    }

    // While a policy's limit keeps the error queue full, only the lanes with something for it wait.
    private async Task SetAsideAsync(IReadOnlyList<OutgoingMessage> faulty, CancellationToken ended)
    {
        if (await PastAlarmAsync(faulty, errors.OfferAsync, ended) is not { Count: > 0 } refused)
            return;

        var outage = new OutageLog(logger, "Setting commands aside");
        outage.Failed($"{Topology.ErrorQueueOf(queue)} refuses them, as it does when it is full");
        while (refused.Count > 0)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), ended);
            refused = await errors.OfferAsync(refused);
        }

        outage.Succeeded();
    }

    // Many small commands can each ask for one large transfer, so replies leave as they are made.
    private async Task ReplyAsync(IEnumerable<OutgoingMessage> replies)
    {
        List<OutgoingMessage> part = [];
        var bytes = 0;
        foreach (var reply in replies)
        {
            part.Add(reply);
            bytes += reply.Body.Length;
            if (bytes < ReplyBytesAtOnce)
                continue;

            await PublishRepliesAsync(part);
            (part, bytes) = ([], 0);
        }

        await PublishRepliesAsync(part);
    }

    // A requester that has gone, and its exchange with it, must not stop the queue or cost others their replies.
    private async Task PublishRepliesAsync(List<OutgoingMessage> replies)
    {
        foreach (var sameExchange in replies.GroupBy(reply => reply.Exchange))
        {
            try
            {
                await replier.PublishAsync([.. sameExchange]);
            }
            catch (BrokerUnavailableException fault)
            {
                LogLostReply(logger, sameExchange.Key, fault.Message);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "A command moves to {Queue}: {Reason}")]
    private static partial void LogSetAside(ILogger logger, string queue, string reason);

    [LoggerMessage(LogLevel.Warning, "A subscriber misses {Count} refusal event(s): its queue and {Queue} are full")]
    private static partial void LogLostRefusals(ILogger logger, int count, string queue);

    [LoggerMessage(LogLevel.Warning, "Replies through the exchange '{Exchange}' were not delivered: {Reason}")]
    private static partial void LogLostReply(ILogger logger, string exchange, string reason);
}
