using System.Globalization;
using System.Net;
using Microsoft.Extensions.Logging;
using SagaLedger.Cli.Serving;
using SagaLedger.Postgres;

namespace SagaLedger.Cli.Commands;

internal static class ServeCommand
{
    public const int DefaultPort = 3068;

    public static readonly Flag<IPEndPoint?> Bind = Flag.Of<IPEndPoint?>(
        "--bind",
        "HOST:PORT",
        "Where to listen [default: 127.0.0.1:3068; for a worker, a free port]",
        ParseEndpoint,
        null);

    private static readonly Flag<bool> IsWorker =
        Flag.Switch("--worker", "Also do the work of the worker command [default: true]", fallback: true);

    private static readonly Flag<bool> AutoUpgrade =
        Flag.Switch("--auto-upgrade", "Create or upgrade the tables at start [default: true]", fallback: true);

    private static readonly Flag<TimeSpan> GracePeriod =
        Flag.Duration("--grace-period", "How long to let accepted requests finish when stopping", "30s");

    private static readonly Flag<bool> JsonLogs = Flag.Switch("--json-formatting-logger", "Log as JSON");

    private static readonly Flag<bool> Interprets = Flag.Switch(
        "--experimental-numscript-interpreter", "Run Numscript on Formance's routes by the interpreter's rules");

    private static readonly Option<bool> Debug = new("--debug") { Description = "Log every request" };

    private static readonly Flag<int> DefaultPageSize = Flag.Number(
        "--default-page-size", "How many items a page has, unless the caller says", 15, max: 10_000);

    private static readonly Flag<int> MaxPageSize = Flag.Number(
        "--max-page-size", "The most items that a caller can get in a page", 100, max: 10_000);

    private static readonly Flag<int> MaxBulkSize = Flag.Number(
        "--bulk-max-size",
        "The most elements in one bulk request. 0 means the default",
        Limits.BulkElements,
        min: 0,
        max: Limits.WaitingWrites);

    private static Option[] Shared =>
    [
        Bind, .. DatabaseFlags.All, .. BrokerFlags.All, AutoUpgrade, GracePeriod, JsonLogs, Debug, .. WorkerFlags.All,
        .. AccessFlags.All, .. TelemetryFlags.All, .. FormanceFlags.All, .. FollowerFlags.All, Interprets,
    ];

    public static Command Serve()
    {
        var command = new Command(
            "serve", "Serve the API and the console, run commands from RabbitMQ, and do the background work")
            .With([.. Shared, IsWorker, DefaultPageSize, MaxPageSize, MaxBulkSize]);

        command.SetAction((line, _) => RunAsync(line, servesClients: true));
        return command;
    }

    public static Command Worker()
    {
        var command = new Command(
            "worker", "Do only the background work: crash recovery, hold expiry, events, hashing and clean-up")
            .With(Shared);

        command.SetAction((line, _) => RunAsync(line, servesClients: false));
        return command;
    }

    private static async Task<int> RunAsync(ParseResult line, bool servesClients)
    {
        // Every flag is read before the database starts, so that a mistake in one shows at once.
        FormanceFlags.Check(line);
        var bind = Bind.Of(line) ?? new(IPAddress.Loopback, servesClients ? DefaultPort : 0);
        var options = new NodeOptions
        {
            Bind = bind,
            Access = AccessFlags.Read(line, bind),
            Certificates = AccessFlags.ReadCertificates(line),
            Telemetry = TelemetryFlags.Read(line),
            Broker = BrokerFlags.Read(line),
            ServesClients = servesClients,
            IsWorker = !servesClients || IsWorker.Of(line),
            DefaultPageSize = DefaultPageSize.Of(line),
            MaxPageSize = MaxPageSize.Of(line),
            MaxBulkElements = MaxBulkSize.Of(line) is > 0 and var size ? size : Limits.BulkElements,
            Schedules = WorkerFlags.Read(line),
            Followers = FollowerFlags.Read(line, servesClients),
            DefaultRuntime = Interprets.Of(line) ? ScriptRuntime.Interpreter : ScriptRuntime.Machine,
            GracePeriod = GracePeriod.Of(line),
            EnforcesSchemas = FormanceFlags.EnforcesSchemas(line),
            LogsJson = JsonLogs.Of(line),
            LogLevel = line.GetValue(Debug) ? LogLevel.Debug : LogLevel.Information,
        };

        var allowed = AutoUpgrade.Of(line) ? SchemaChanges.CreateAndUpgrade : SchemaChanges.None;
        using var access = new DatabaseAccess(line);
        var database = access.Options with { Allows = allowed };
        await using var server = await LedgerServer.StartAsync(
            options with { Database = database, DemoCommand = access.CommandLine("demo") });
        server.Announce(access.Description);

        using var stopped = new CancellationTokenSource();
        var supervising = access.SuperviseAsync(stopped.Token);
        await server.WaitForShutdownAsync();
        await stopped.CancelAsync();
        await supervising;
        return ExitCodes.Done;
    }

    private static IPEndPoint ParseEndpoint(string text)
    {
        var colon = text.LastIndexOf(':');
        var address = text[..Math.Max(colon, 0)].Trim('[', ']') switch
        {
            "" => IPAddress.Any,
            "localhost" => IPAddress.Loopback,
            var host => IPAddress.TryParse(host, out var parsed) ? parsed : null,
        };

        return colon >= 0 && address is not null
            && ushort.TryParse(text[(colon + 1)..], CultureInfo.InvariantCulture, out var port)
            ? new(address, port)
            : throw new InvalidInputException("must be an IP address and a port, such as 127.0.0.1:3068");
    }
}
