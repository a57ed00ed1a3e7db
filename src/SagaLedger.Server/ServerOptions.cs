using System.Net;
using System.Security.Cryptography.X509Certificates;
using SagaLedger.Postgres;
using SagaLedger.Server.Access;
using SagaLedger.Server.Messaging;
using SagaLedger.Server.Monitoring;
using SagaLedger.Server.Workers;

namespace SagaLedger.Server;

/// <summary>What one node does, and how. The command line's flags end up here.</summary>
public sealed record ServerOptions(DatabaseOptions Database)
{
    public IPEndPoint Bind { get; init; } = new(IPAddress.Loopback, 3068);

    public AccessOptions Access { get; init; } = new();

    /// <summary>For HTTPS: the server's certificate with its key, then the rest of its chain.</summary>
    public X509Certificate2Collection? Certificates { get; init; }

    public TelemetryOptions Telemetry { get; init; } = new();

    /// <summary>Null when transfers arrive by REST only.</summary>
    public BrokerOptions? Broker { get; init; }

    /// <summary>Whether to serve the API and the console, and to consume commands.</summary>
    public bool ServesClients { get; init; } = true;

    /// <summary>Whether to do the background work.</summary>
    public bool IsWorker { get; init; } = true;

    public int DefaultPageSize { get; init; } = 15;

    public int MaxPageSize { get; init; } = 100;

    public int MaxBulkElements { get; init; } = Limits.BulkElements;

    public ScheduleOptions Schedules { get; init; } = new();

    /// <summary>How long a stopping node waits for the requests that it has accepted.</summary>
    public TimeSpan GracePeriod { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long a client may send none of its body, or take none of its answer.</summary>
    public TimeSpan ClientSilence { get; init; } = TimeSpan.FromMinutes(2);

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public bool LogsJson { get; init; }

    /// <summary>Where the log goes in place of the standard output.</summary>
    public ILoggerProvider? LogProvider { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
