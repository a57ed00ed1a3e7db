using SagaLedger.Postgres;
using SagaLedger.Postgres.Private;

namespace SagaLedger.Cli;

/// <summary>
/// The database that the flags name. If that is the private one, it runs for as long as this is kept.
/// </summary>
internal sealed class DatabaseAccess : IDisposable
{
    private readonly PrivatePostgres? own;
    private readonly string flag;

    public DatabaseAccess(ParseResult line, bool mayCreate = true)
    {
        var (uri, folder) = (DatabaseFlags.Uri.Of(line), DatabaseFlags.DataFolder.Of(line));
        var (others, maxConnections) = (DatabaseFlags.Others.Of(line), DatabaseFlags.MaxConnections.Of(line));
        if (uri is null && !mayCreate && !PostgresCluster.ExistsIn(folder))
            throw NoData(Path.GetFullPath(folder));

        own = uri is null ? new PrivatePostgres(folder) : null;
        Options = new(uri ?? PostgresUri.Parse(own!.Uri))
        {
            Others = others,
            MaxConnections = maxConnections,
            ReportProgress = Console.Error.WriteLine,
        };
        // The URI may have a password, so it is named and not shown.
        flag = uri is null ? $"--data-dir {Quote(Path.GetFullPath(folder))}" : "--postgres-uri \"$POSTGRES_URI\"";
        Description = uri is null
            ? $"a private PostgreSQL in {Path.GetFullPath(folder)} ({own!.Uri})"
            : $"PostgreSQL at {uri.Host}";
    }

    public DatabaseOptions Options { get; }

    public string Description { get; }

    public static InvalidInputException NoData(string place) => new(
        $"There is no SagaLedger data in {place}. Check --postgres-uri and --data-dir, or run: sagaledger migrate");

    /// <summary>A shell command that runs this very program on the same database, from any folder.</summary>
    public string CommandLine(string command)
    {
        var program = Environment.ProcessPath ?? "sagaledger";
        var library = Path.GetFileNameWithoutExtension(program) == "dotnet"
            ? $" {Quote(Environment.GetCommandLineArgs()[0])}"
            : "";
        return $"{Quote(program)}{library} {command} {flag}";
    }

    /// <summary>Nobody else would start the private server again if it died.</summary>
    public async Task SuperviseAsync(CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(2));
        using var registration = stopping.Register(timer.Dispose);
        while (own is not null && await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            try
            {
                own.Revive();
            }
            catch (Exception fault) when (fault is PrivateServerException or IOException)
            {
                await Console.Error.WriteLineAsync($"sagaledger: {fault.Message}");
            }
        }
    }

    public void Dispose() => own?.Dispose();

    private static string Quote(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
