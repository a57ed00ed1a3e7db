using SagaLedger.Hosting.Pipelines;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.Hosting;

/// <summary>What a process that hosts ledgers does, whatever edges it has.</summary>
internal record HostingOptions
{
    public DatabaseOptions Database { get; init; } = new(Main: []);

    /// <summary>Whether to do the background work.</summary>
    public bool IsWorker { get; init; } = true;

    public ScheduleOptions Schedules { get; init; } = new();

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public FollowerOptions Followers { get; init; } = new();

    /// <summary>For a script on one of Formance's routes that names no runtime.</summary>
    public ScriptRuntime DefaultRuntime { get; init; } = ScriptRuntime.Machine;

    public bool EnforcesSchemas { get; init; }
}
