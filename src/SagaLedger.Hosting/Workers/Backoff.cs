using Polly;
using Polly.Retry;

namespace SagaLedger.Hosting.Workers;

/// <summary>Waits out an outage, however long: with jitter, and never more than a few seconds between tries.</summary>
internal static class Backoff
{
    public static ResiliencePipeline While(Func<Exception, bool> isOutage, Action<Exception> onFault) =>
        new ResiliencePipelineBuilder()
            .AddRetry(new RetryStrategyOptions
            {
                MaxRetryAttempts = int.MaxValue,
                Delay = TimeSpan.FromMilliseconds(100),
                MaxDelay = TimeSpan.FromSeconds(2),
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                ShouldHandle = attempt => new(attempt.Outcome.Exception is { } fault && isOutage(fault)),
                OnRetry = retry =>
                {
                    onFault(retry.Outcome.Exception!);
                    return default;
                },
            })
            .Build();
}
