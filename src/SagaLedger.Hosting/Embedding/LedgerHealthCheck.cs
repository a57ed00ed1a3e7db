using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace SagaLedger.Hosting.Embedding;

internal sealed class LedgerHealthCheck(EmbeddedLedger ledger) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default) =>
        await ledger.Host.Services.GetRequiredService<LedgerDatabase>().Main.ProbeAsync() is { } problem
            ? new(context.Registration.FailureStatus, problem)
            : HealthCheckResult.Healthy();
}
