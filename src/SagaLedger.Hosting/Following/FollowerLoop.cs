using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.Hosting.Following;

/// <summary>
/// Runs one follower: lease the cursor, read a batch, deliver it, move the cursor. Each follower has a loop of its own,
/// so one that fails or hangs delays no other.
/// </summary>
/// <param name="ledgersAtOnce">Bounds the batches in memory.</param>
/// <param name="longestPause">Between tries after a failure.</param>
[SuppressMessage("Design", "CA1001", Justification = "Neither has a timer or a wait handle to dispose.")]
internal sealed class FollowerLoop(
    IFollower follower, LedgerRegistry ledgers, Func<string, OutageLog> logOf, int ledgersAtOnce, TimeSpan longestPause)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim slots = new(ledgersAtOnce);
    private readonly CancellationTokenSource stopping = new();

    // The ledgers that are being followed, each with whether it was woken since its batch began.
    private readonly ConcurrentDictionary<string, bool> active = new();

    private enum Step
    {
        CaughtUp,
        Behind,
        Failed,
    }

    /// <summary>A short rest after catching up lets the next batch be larger, which costs much less an entry.</summary>
    public static TimeSpan Rest { get; } = TimeSpan.FromMilliseconds(20);

    public bool IsIdle => active.IsEmpty;

    /// <summary>Says that a ledger may have entries to deliver. It returns at once.</summary>
    public void Wake(string ledger)
    {
        while (!active.TryUpdate(ledger, true, false) && !active.GetValueOrDefault(ledger))
        {
            if (!active.TryAdd(ledger, true))
                continue;

            // A writer calls this, and the loop must not live on in its trace.
            ThreadPool.UnsafeQueueUserWorkItem(name => _ = FollowAsync(name), ledger, preferLocal: false);
            return;
        }
    }

    /// <summary>Breaks off the deliveries in flight, and completes when their cursors are released.</summary>
    public async Task StopAsync()
    {
        await stopping.CancelAsync();
        while (!IsIdle)
            await Task.Delay(Rest);
    }

    private async Task FollowAsync(string ledger)
    {
        var (log, backoff) = (logOf(ledger), FirstPause);
        while (!stopping.IsCancellationRequested)
        {
            active[ledger] = false;
            var step = await TryStepAsync(ledger, log);
            if (step == Step.Failed)
            {
                backoff = backoff < longestPause ? backoff : longestPause;
                await PauseAsync(backoff * (1 + (Random.Shared.NextDouble() / 2)));
                backoff *= 2;
                continue;
            }

            backoff = FirstPause;
            if (step == Step.Behind)
                continue;

            await PauseAsync(Rest);
            if (active.TryRemove(KeyValuePair.Create(ledger, false)))
                return;
        }

        active.TryRemove(ledger, out _);
    }

    private async Task PauseAsync(TimeSpan pause) =>
        await Task.Delay(pause, stopping.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task<Step> TryStepAsync(string name, OutageLog log)
    {
        await slots.WaitAsync();
        try
        {
            if (stopping.IsCancellationRequested || await ledgers.FindAsync(name) is not { } ledger)
                return Step.CaughtUp;

            await using var cursor = await follower.TryLeaseAsync(ledger);
            if (cursor is null || await cursor.ReadAsync() is not [.., var last] entries)
                return Step.CaughtUp;

            if (!await DeliverAsync(cursor, new(ledger, entries)))
                return Step.Behind;

            log.Succeeded();
            return last.Id < cursor.End ? Step.Behind : Step.CaughtUp;
        }
        catch (Exception fault)
        {
            log.Failed(fault);
            return Step.Failed;
        }
        finally
        {
            slots.Release();
        }
    }

    /// <returns>False if it was broken off, by a stop or by the loss of the lease.</returns>
    private async Task<bool> DeliverAsync(ILogCursor cursor, LogBatch batch)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping.Token);
        var delivery = Task.Run(() => follower.DeliverAsync(batch, ending.Token));
        bool isBrokenOff;
        try
        {
            await KeepLeaseAsync(cursor, batch, delivery);
            isBrokenOff = !delivery.IsCompleted || stopping.IsCancellationRequested;
        }
        finally
        {
            await ending.CancelAsync();
            await delivery.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (delivery.IsCompletedSuccessfully)
            batch.DeliveredThrough = batch.Entries[^1].Id;

        if (isBrokenOff)
        {
            if (batch.DeliveredThrough is not null)
                await cursor.FinishAsync(batch.DeliveredThrough, error: null);

            return false;
        }

        var pause = (delivery.Exception?.InnerException as DeliveryException)?.Pause;
        await cursor.FinishAsync(batch.DeliveredThrough, ErrorOf(delivery), pause);
        await delivery;
        return true;
    }

    private static async Task KeepLeaseAsync(ILogCursor cursor, LogBatch batch, Task delivery)
    {
        do
        {
            await delivery.WaitAsync(Renewal).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        while (!delivery.IsCompleted && await cursor.RenewAsync() && await batch.IsStillWanted());
    }

    private static string? ErrorOf(Task delivery) => delivery.Exception?.InnerException switch
    {
        _ when delivery.IsCompletedSuccessfully => null,
        DeliveryException refusal => refusal.Message,
        _ => "The server failed. Its log says why.",
    };
}
