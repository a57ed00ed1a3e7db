using System.Diagnostics;
using RabbitMQ.Client;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>
/// Keeps the deliveries of one channel in order. Each ledger has a lane that handles one batch at a time, so its
/// commands cannot overtake each other, and a ledger whose database is away holds up no other.
/// </summary>
internal sealed class CommandLanes(IChannel channel, CommandHandler handler, CancellationToken stopping)
    : IAsyncDisposable
{
    private const int BatchBytes = 4 << 20;

    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, Lane> lanes = [];
    private readonly SortedSet<ulong> unacknowledged = [];
    private readonly SemaphoreSlim acknowledging = new(1);
    private readonly TaskCompletionSource failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource ended = CancellationTokenSource.CreateLinkedTokenSource(stopping);
    private readonly Lock gate = new();
    private readonly List<Task> announcing = [];
    private long heldBytes;
    private bool isEnded;

    /// <summary>
    /// Completes, mostly with a fault, when the channel is of no more use.
    /// Whatever was not acknowledged is then delivered again.
    /// </summary>
    public Task Failure => failure.Task;

    /// <summary>Of the commands that are not acknowledged yet.</summary>
    public long HeldBytes => Interlocked.Read(ref heldBytes);

    public void Add(Command command)
    {
        var name = command.Fault is not null ? "" : command.Ledger!;
        lock (gate)
        {
            if (isEnded)
                return;

            unacknowledged.Add(command.Tag);
            Interlocked.Add(ref heldBytes, command.Body.Length);
            if (lanes.TryGetValue(name, out var lane))
                lane.Waiting.Enqueue(command);
            else
                lanes[name] = new(new([command]), Task.Run(() => WorkAsync(name), CancellationToken.None));
        }
    }

    /// <summary>What the lanes hold whose batch in hand is not getting done.</summary>
    public (int Commands, long Bytes) MeasureStalled()
    {
        lock (gate)
        {
            var stalled = lanes.Values.Where(lane => Stopwatch.GetElapsedTime(lane.TakenAt) > Stall)
                .SelectMany(lane => lane.InHand.Concat(lane.Waiting))
                .ToList();
            return (stalled.Count, stalled.Sum(command => (long)command.Body.Length));
        }
    }

    public bool Fail(Exception fault)
    {
        lock (gate)
            isEnded = true;

        return failure.TrySetException(fault);
    }

    /// <summary>Takes no more commands, though nothing is wrong.</summary>
    public void End()
    {
        lock (gate)
            isEnded = true;

        failure.TrySetResult();
    }

    /// <summary>Finishes the batches in hand, and starts no other.</summary>
    public async ValueTask DisposeAsync()
    {
        Task[] work;
        lock (gate)
            (isEnded, work) = (true, [.. lanes.Values.Select(lane => lane.Work)]);

        failure.TrySetResult();
        await ended.CancelAsync();
        await Task.WhenAll(work);
        await Task.WhenAll(announcing);
        ended.Dispose();
        acknowledging.Dispose();
    }

    private static int WritesOf(Command command) => command.Dispatch?.Count ?? 1;

    private async Task WorkAsync(string name)
    {
        try
        {
            while (TakeBatch(name) is { } batch)
                await HandleAsync(batch);
        }
        catch (Exception fault)
        {
            Fail(fault);
        }
    }

    // During its memory alarm the broker takes no message, and only draining the queue may end the alarm. So a command
    // with something to announce waits for its acknowledgement, and the commands behind it go on.
    private async Task HandleAsync(List<Command> batch)
    {
        var answers = await handler.AnswerAsync(batch, ended.Token);
        var announced = handler.AnnounceAsync(answers, ended.Token);
        if (await handler.CompletesBeforeAlarmAsync(announced))
        {
            await AcknowledgeAsync(batch);
            return;
        }

        var waiting = answers.Where(answer => answer.MustAnnounce).Select(answer => answer.Command).ToList();
        await AcknowledgeAsync([.. batch.Except(waiting)]);
        lock (gate)
        {
            announcing.RemoveAll(task => task.IsCompleted);
            announcing.Add(AcknowledgeLaterAsync(announced, waiting));
        }
    }

    private async Task AcknowledgeLaterAsync(Task announced, List<Command> commands)
    {
        try
        {
            await announced.WaitAsync(ended.Token);
            await AcknowledgeAsync(commands);
        }
        catch (Exception fault)
        {
            Fail(fault);
        }
    }

    private List<Command>? TakeBatch(string name)
    {
        lock (gate)
        {
            var lane = lanes[name];
            var waiting = lane.Waiting;
            if (isEnded || waiting.Count == 0)
            {
                lanes.Remove(name);
                return null;
            }

            List<Command> batch = [waiting.Dequeue()];
            var (writes, bytes) = (WritesOf(batch[0]), (long)batch[0].Body.Length);
            while (bytes < BatchBytes && waiting.TryPeek(out var next)
                && (writes += WritesOf(next)) <= Dispatcher.GroupSize)
            {
                batch.Add(waiting.Dequeue());
                bytes += next.Body.Length;
            }

            (lane.InHand, lane.TakenAt) = (batch, Stopwatch.GetTimestamp());
            return batch;
        }
    }

    // One acknowledgement covers all earlier deliveries, so it serves only as far as no other lane has one open.
    private async Task AcknowledgeAsync(List<Command> batch)
    {
        await acknowledging.WaitAsync(CancellationToken.None);
        try
        {
            ulong firstOpen;
            lock (gate)
            {
                unacknowledged.ExceptWith(batch.Select(command => command.Tag));
                Interlocked.Add(ref heldBytes, -batch.Sum(command => (long)command.Body.Length));
                firstOpen = unacknowledged.Count == 0 ? ulong.MaxValue : unacknowledged.Min;
            }

            if (batch.FindLast(command => command.Tag < firstOpen) is { } last)
                await channel.BasicAckAsync(last.Tag, multiple: true, CancellationToken.None);

            foreach (var command in batch.Where(command => command.Tag > firstOpen))
                await channel.BasicAckAsync(command.Tag, multiple: false, CancellationToken.None);
        }
        finally
        {
            acknowledging.Release();
        }
    }

    private sealed record Lane(Queue<Command> Waiting, Task Work)
    {
        public List<Command> InHand { get; set; } = [];

        public long TakenAt { get; set; } = Stopwatch.GetTimestamp();
    }
}
