namespace SagaLedger.Hosting.Monitoring;

internal enum HealthStatus
{
    Healthy,

    /// <summary>The broker or a further PostgreSQL server is down. Everything that does not need it works.</summary>
    Degraded,

    /// <summary>The main PostgreSQL server is down.</summary>
    Unhealthy,
}

/// <param name="Checks">Each dependency, with <c>up</c> or <c>down</c>.</param>
internal sealed record HealthReport(HealthStatus Status, IReadOnlyDictionary<string, string> Checks);

/// <summary>Something that an edge depends on. The node works without it, in part.</summary>
internal interface IDependency
{
    Task<IReadOnlyList<(string Name, bool IsUp)>> CheckAsync();
}

/// <summary>
/// Says which of the node's dependencies are down. Anyone may ask, so the reasons go to the log instead.
/// </summary>
internal sealed class HealthReporter(LedgerDatabase database, IEnumerable<IDependency> dependencies)
{
    public async Task<HealthReport> CheckAsync()
    {
        var problems = await Task.WhenAll(database.Servers.Select(server => server.ProbeAsync()));
        var checks = database.Servers.Zip(problems).ToDictionary(
            probe => probe.First.Name is { } name ? $"postgres:{name}" : "postgres",
            probe => Word(probe.Second is null));

        foreach (var dependency in dependencies)
        {
            foreach (var (name, isUp) in await dependency.CheckAsync())
                checks[name] = Word(isUp);
        }

        var degraded = checks.ContainsValue(Word(false)) ? HealthStatus.Degraded : HealthStatus.Healthy;
        return new(problems[0] is null ? degraded : HealthStatus.Unhealthy, checks);

        static string Word(bool isUp) => isUp ? "up" : "down";
    }
}
