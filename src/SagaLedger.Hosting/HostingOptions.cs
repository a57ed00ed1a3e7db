using SagaLedger.Hosting.Workers;
using SagaLedger.Postgres;

namespace SagaLedger.Hosting;

/// <summary>What a process that hosts ledgers does, whatever edges it has.</summary>
internal record HostingOptions(DatabaseOptions Database)
{
    /// <summary>Whether to do the background work.</summary>
    public bool IsWorker { get; init; } = true;

    public ScheduleOptions Schedules { get; init; } = new();

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public bool EnforcesSchemas { get; init; }
}
