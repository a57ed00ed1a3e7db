using SagaLedger.Postgres;
using SagaLedger.Postgres.Migrations;
using SagaLedger.Server.Workers;

namespace SagaLedger.Server.Messaging;

/// <summary>Gives a batch of one ledger's commands their outcomes. When it returns, they may be acknowledged.</summary>
internal sealed partial class CommandHandler : IAsyncDisposable
{
    // After 30 minutes the broker takes deliveries back one by one. Starting over sooner returns them all, in order.
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(10);

    private readonly string queue;
    private readonly LedgerRegistry ledgers;
    private readonly TimeProvider clock;
    private readonly ILogger logger;
    private readonly OutageLog outage;
    private readonly Polly.ResiliencePipeline untilItWorks;
    private readonly ConfirmedPublisher publisher;
    private readonly ConfirmedPublisher replier;

    public CommandHandler(string queue, Broker broker, LedgerRegistry ledgers, TimeProvider clock, ILogger logger)
    {
        (this.queue, this.ledgers, this.clock, this.logger) = (queue, ledgers, clock, logger);
        (publisher, replier) = (new(broker), new(broker));
        outage = new(logger, "Handling commands");
        untilItWorks = Backoff.While(IsOutage, outage.Failed);
    }

    public async Task HandleAsync(List<Command> batch, CancellationToken ended)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(ended);
        patience.CancelAfter(LongestWait);
        var outcomes = await WriteAsync(batch, patience.Token);
        var answers = batch.Zip(outcomes, (command, outcome) => new CommandAnswers(command, outcome, clock.GetUtcNow()))
            .ToList();

        List<OutgoingMessage> required = [];
        foreach (var (command, answer) in batch.Zip(answers))
        {
            if (command.Fault is { } fault)
            {
                LogSetAside(logger, Topology.ErrorQueueOf(queue), fault.Message);
                required.Add(ErrorQueue.ToMessage(queue, command, clock.GetUtcNow()));
            }
            else if (answer.Refusal() is { } refusal)
            {
                required.Add(refusal);
            }
        }

        // If this fails, the consumer starts over, and the same commands get the same outcomes.
        await publisher.PublishAsync(required);
        await ReplyAsync(answers.Select(answer => answer.Reply()).OfType<OutgoingMessage>());
        outage.Succeeded();
    }

    public async ValueTask DisposeAsync()
    {
        await publisher.DisposeAsync();
        await replier.DisposeAsync();
    }

    private static bool IsOutage(Exception fault) => PostgresServer.IsOutage(fault) || fault is FormatMismatchException;

    private async Task<IReadOnlyList<Outcome>> WriteAsync(List<Command> batch, CancellationToken ended)
    {
        try
        {
            // An outage is waited out in place. Sending commands back to the queue could change their order.
            if (batch[0].Fault is null)
                return await untilItWorks.ExecuteAsync(async _ => await SubmitAsync(batch), ended);
        }
        catch (Exception missing) when (missing is LedgerNotFoundException or LedgerGoneException)
        {
            batch.ForEach(command => command.Fault = new(ErrorCodes.LedgerNotFound, missing.Message));
        }
        catch (Exception bug) when (!ended.IsCancellationRequested && !IsOutage(bug))
        {
            if (batch.Count > 1)
                return await WriteOneByOneAsync(batch, ended);

            var code = (bug as InvalidInputException)?.Code ?? ErrorCodes.Internal;
            batch[0].Fault = new(code, $"The command could not be written: {bug.Message}");
        }

        return batch.ConvertAll(command => new Outcome { Rejection = command.Fault });
    }

    private async Task<IReadOnlyList<Outcome>> SubmitAsync(List<Command> batch)
    {
        var ledger = await ledgers.GetAsync(batch[0].Ledger!);
        return await ledger.Writer.SubmitAsync(batch.ConvertAll(command => command.Write!), SubmissionMode.Independent);
    }

    private async Task<IReadOnlyList<Outcome>> WriteOneByOneAsync(List<Command> batch, CancellationToken ended)
    {
        List<Outcome> outcomes = [];
        foreach (var command in batch)
            outcomes.AddRange(await WriteAsync([command], ended));

        return outcomes;
    }

    // A requester that has gone, and its exchange with it, must not stop the queue or cost others their replies.
    private async Task ReplyAsync(IEnumerable<OutgoingMessage> replies)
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

    [LoggerMessage(LogLevel.Warning, "Replies through the exchange '{Exchange}' were not delivered: {Reason}")]
    private static partial void LogLostReply(ILogger logger, string exchange, string reason);
}
