using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace SagaLedger.Hosting.Embedding;

/// <summary>An embedded ledger is healthy while its database takes writes, and a remote one while it answers.</summary>
internal sealed class LedgerHealthCheck(IServiceProvider services, string name) : IHealthCheck
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var problem = services.GetService<EmbeddedLedgers>()?.Find(name) is { } embedded
            ? await embedded.Host.Services.GetRequiredService<LedgerDatabase>().Main.ProbeAsync()
            : await AskAsync(cancellationToken);
        return problem is null ? HealthCheckResult.Healthy() : new(context.Registration.FailureStatus, problem);
    }

    private async Task<string?> AskAsync(CancellationToken cancellation)
    {
        if (services.GetKeyedService<Client.ILedger>(name) is not { } ledger)
            return $"There is no ledger {name}. Add it with AddSagaLedger or AddLedgerClient.";

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Patience);
        try
        {
            return (await ledger.GetPeriodAsync(patience.Token)).Refusal?.Message;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return $"The server of the ledger {name} does not answer.";
        }
        catch (Exception fault) when (fault is Client.LedgerUnavailableException or HttpRequestException)
        {
            return fault.Message;
        }
    }
}
