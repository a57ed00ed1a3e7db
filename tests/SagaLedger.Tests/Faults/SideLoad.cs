namespace SagaLedger.Tests.Faults;

/// <summary>Light work that goes on through every fault, and is checked afterwards.</summary>
internal abstract class SideLoad(int pauseMilliseconds)
{
    private Task running = Task.CompletedTask;
    private volatile bool isStopped;

    public abstract Task SetUpAsync();

    public void Start() => running = Task.Run(async () =>
    {
        for (var step = 1; !isStopped; step++)
        {
            await StepAsync(step);
            await Task.Delay(pauseMilliseconds);
        }
    });

    /// <summary>Lets the step that has begun finish, so that the fate of every request is known.</summary>
    public Task StopAsync()
    {
        isStopped = true;
        return running;
    }

    /// <returns>A line about what was checked.</returns>
    public abstract Task<string> CheckAsync(string postgresUri);

    protected abstract Task StepAsync(int step);
}
