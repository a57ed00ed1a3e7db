using System.Net;
using System.Security.Cryptography.X509Certificates;
using SagaLedger.Server.Access;
using SagaLedger.Server.Monitoring;

namespace SagaLedger.Server;

/// <summary>How a node serves HTTP.</summary>
internal record ServerOptions : HostingOptions
{
    public IPEndPoint Bind { get; init; } = new(IPAddress.Loopback, 3068);

    public AccessOptions Access { get; init; } = new();

    /// <summary>For HTTPS: the server's certificate with its key, then the rest of its chain.</summary>
    public X509Certificate2Collection? Certificates { get; init; }

    public TelemetryOptions Telemetry { get; init; } = new();

    /// <summary>Whether to serve the API and the console, and to consume commands.</summary>
    public bool ServesClients { get; init; } = true;

    public int DefaultPageSize { get; init; } = 15;

    public int MaxPageSize { get; init; } = 100;

    public int MaxBulkElements { get; init; } = Limits.BulkElements;

    /// <summary>How long a client may send none of its body, or take none of its answer.</summary>
    public TimeSpan ClientSilence { get; init; } = TimeSpan.FromMinutes(2);
}
