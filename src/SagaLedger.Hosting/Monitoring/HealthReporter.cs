namespace SagaLedger.Hosting.Monitoring;

internal enum HealthStatus
{
    Healthy,

    /// <summary>The broker or a further PostgreSQL server is down. Everything that does not need it works.</summary>
    Degraded,

    /// <summary>The main PostgreSQL server is down, or our role may not write there.</summary>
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
        var probes = await Task.WhenAll(database.Servers.Select(ProbeAsync));
        Dictionary<string, string> checks = [];
        foreach (var (server, (isUp, lacksPrivileges)) in database.Servers.Zip(probes))
        {
            var name = server.Name is null ? "postgres" : $"postgres:{server.Name}";
            checks[name] = Word(isUp);
            if (lacksPrivileges)
                checks[$"{name}:privileges"] = Word(false);
        }

        foreach (var dependency in dependencies)
        {
            foreach (var (name, isUp) in await dependency.CheckAsync())
                checks[name] = Word(isUp);
        }

        var degraded = checks.ContainsValue(Word(false)) ? HealthStatus.Degraded : HealthStatus.Healthy;
        return new(probes[0].IsUp ? degraded : HealthStatus.Unhealthy, checks);

        static string Word(bool isUp) => isUp ? "up" : "down";
    }

    private async Task<(bool IsUp, bool LacksPrivileges)> ProbeAsync(PostgresServer server)
    {
        try
        {
            if (await server.ProbeAsync() is not null)
                return (false, false);

            var (any, all) = await database.MayWriteAsync(server);
            return (any, !all);
        }
        catch (Exception fault) when (Fault.Of(fault).IsPassing)
        {
            return (false, false);
        }
    }
}
