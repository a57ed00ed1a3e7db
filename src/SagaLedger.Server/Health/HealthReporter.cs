using SagaLedger.Postgres;
using SagaLedger.Server.Messaging;

namespace SagaLedger.Server.Health;

public enum HealthStatus
{
    Healthy,

    /// <summary>The broker or a further PostgreSQL server is down. Everything that does not need it works.</summary>
    Degraded,

    /// <summary>The main PostgreSQL server is down.</summary>
    Unhealthy,
}

/// <param name="Checks">Each dependency, with <c>up</c> or <c>down</c>.</param>
public sealed record HealthReport(HealthStatus Status, IReadOnlyDictionary<string, string> Checks);

/// <summary>
/// Says which of the node's dependencies are down. Anyone may ask, so the reasons go to the log instead.
/// </summary>
internal sealed class HealthReporter(LedgerDatabase database, Broker? broker = null)
{
    public async Task<HealthReport> CheckAsync()
    {
        var problems = await Task.WhenAll(database.Servers.Select(server => server.ProbeAsync()));
        var checks = database.Servers.Zip(problems).ToDictionary(
            probe => probe.First.Name is { } name ? $"postgres:{name}" : "postgres",
            probe => Word(probe.Second is null));

        if (broker is not null)
            checks["rabbitmq"] = Word(await broker.CheckAsync());

        if (broker is { HasRefusedEvents: true })
            checks["rabbitmq:subscribers"] = Word(false);

        var degraded = checks.ContainsValue(Word(false)) ? HealthStatus.Degraded : HealthStatus.Healthy;
        return new(problems[0] is null ? degraded : HealthStatus.Unhealthy, checks);

        static string Word(bool isUp) => isUp ? "up" : "down";
    }
}
