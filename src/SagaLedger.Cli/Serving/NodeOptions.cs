using Microsoft.Extensions.Logging;
using SagaLedger.RabbitMq;
using SagaLedger.Server;

namespace SagaLedger.Cli.Serving;

/// <summary>What one node does, and how. The command line's flags end up here.</summary>
internal sealed record NodeOptions : ServerOptions
{
    /// <summary>The shell command that fills this node's database with the demo.</summary>
    public string DemoCommand { get; init; } = "sagaledger demo";

    /// <summary>Null when transfers arrive by REST only.</summary>
    public BrokerOptions? Broker { get; init; }

    /// <summary>How long a stopping node waits for the requests that it has accepted.</summary>
    public TimeSpan GracePeriod { get; init; } = TimeSpan.FromSeconds(30);

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public bool LogsJson { get; init; }

    /// <summary>Where the log goes in place of the standard output.</summary>
    public ILoggerProvider? LogProvider { get; init; }
}
