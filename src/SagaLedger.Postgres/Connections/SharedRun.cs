namespace SagaLedger.Postgres;

/// <summary>Work that many callers can share, as long as it starts after they have asked for it.</summary>
internal sealed class SharedRun(Func<Task> work)
{
    private readonly Lock gate = new();
    private Task running = Task.CompletedTask;
    private Task? next;

    public Task JoinAsync()
    {
        lock (gate)
            return next ??= RunAfterAsync(running);
    }

    private async Task RunAfterAsync(Task earlier)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        lock (gate)
            (running, next) = (next!, null);

        await work();
    }
}
