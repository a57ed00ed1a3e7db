using System.Globalization;

namespace SagaLedger.Postgres.Private;

/// <summary>
/// A PostgreSQL data folder, and the server on it. It listens only on a socket that its owner alone can reach.
/// </summary>
public sealed class PostgresCluster
{
    // A socket's whole path must fit in about a hundred bytes.
    private const int LongestSocketFolder = 80;
    private const string TemporarySocketPrefix = "sagaledger-socket-";

    private readonly string home;
    private readonly ProgramRunner runner;
    private readonly Lazy<string> binaries;

    // A server that is started again must be where its clients last found it.
    private string? socketFolder;

    /// <param name="folder">An existing folder, in which the server gets the folder <c>postgres</c>.</param>
    public PostgresCluster(string folder)
    {
        home = Path.Combine(Path.GetFullPath(folder), "postgres");
        runner = new ProgramRunner(Path.GetFullPath(folder));
        binaries = new(() => PostgresBinaries.FindFolder(
            File.Exists(VersionFile) ? int.Parse(File.ReadAllText(VersionFile), CultureInfo.InvariantCulture) : null));
    }

    /// <summary>Server settings for the next start, over the ones in <c>postgresql.conf</c>.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    /// <summary>The folder of the running server's socket.</summary>
    public string SocketFolder => File.ReadAllLines(PidFile)[4];

    /// <summary>The URI of the running server's database.</summary>
    public string Uri => $"postgresql://sagaledger@/postgres?host={System.Uri.EscapeDataString(SocketFolder)}";

    /// <summary>The server's main process, if the lock file names a live one that serves this folder.</summary>
    public int? ProcessId
    {
        get
        {
            if (!File.Exists(PidFile) || !int.TryParse(File.ReadLines(PidFile).FirstOrDefault(), out var id))
                return null;

            // After kill -9 or a reboot, the id may be a zombie's, or some other program's.
            var described = $"/proc/{id}/cmdline";
            var command = OperatingSystem.IsLinux()
                ? File.Exists(described) ? File.ReadAllText(described) : ""
                : ProgramRunner.Run("ps", ["-o", "command=", "-p", $"{id}"]).Output;

            var servedFolder = File.ReadLines(PidFile).ElementAtOrDefault(1) ?? Data;
            return command.Contains("postgres", StringComparison.Ordinal)
                && command.Contains(servedFolder, StringComparison.Ordinal)
                && IsThisFolder(servedFolder) ? id : null;
        }
    }

    private string Data => Path.Combine(home, "data");

    private string PidFile => Path.Combine(Data, "postmaster.pid");

    private string VersionFile => Path.Combine(Data, "PG_VERSION");

    private string LogFile => Path.Combine(home, "server.log");

    public static bool ExistsIn(string folder) => Directory.Exists(Path.Combine(folder, "postgres"));

    /// <summary>Creates the data folder if need be, and starts the server unless it is running.</summary>
    public void Start()
    {
        if (!File.Exists(VersionFile))
            Initialize();

        if (ProcessId is not null && File.ReadLines(PidFile).ElementAtOrDefault(7)?.Trim() is not "stopping")
        {
            socketFolder = SocketFolder;
            return;
        }

        var earlierLog = File.Exists(LogFile) ? new FileInfo(LogFile).Length : 0;

        // Backends of a killed server take a moment to notice, and PostgreSQL rightly will not start before they do.
        for (var attempt = 1; ; attempt++)
        {
            var (exitCode, output) = TryStart();
            if (exitCode == 0)
                return;

            if (attempt == 5)
                throw new PrivateServerException($"PostgreSQL did not start: {output.Trim()}\n{TailOfLog(earlierLog)}");

            Thread.Sleep(TimeSpan.FromMilliseconds(200 * attempt));
        }
    }

    /// <param name="immediately">Stops as a crash would, without a checkpoint.</param>
    public void Stop(bool immediately = false)
    {
        if (ProcessId is null)
            return;

        var used = SocketFolder;
        Control("stop", "--mode", immediately ? "immediate" : "fast");
        if (!immediately && Path.GetFileName(used).StartsWith(TemporarySocketPrefix, StringComparison.Ordinal))
            Directory.Delete(used, recursive: true);
    }

    // A copy of a live data folder carries the original's lock file, and must not be served by the original's server.
    private bool IsThisFolder(string other) =>
        other == Data || ProgramRunner.Run("test", [other, "-ef", Data]).ExitCode == 0;

    private (int ExitCode, string Output) TryStart()
    {
        var isPlain = home.Length <= LongestSocketFolder
            && home.All(c => char.IsAsciiLetterOrDigit(c) || "/._-".Contains(c));
        if (!Directory.Exists(socketFolder))
            socketFolder = isPlain ? home : Directory.CreateTempSubdirectory(TemporarySocketPrefix).FullName;

        runner.CreateOwnFolder(socketFolder);
        if (ProcessId is null)
        {
            DisownLock(PidFile);
            File.Delete(Path.Combine(socketFolder, ".s.PGSQL.5432.lock"));
        }

        string[] settings = ["listen_addresses=", "port=5432", $"unix_socket_directories={socketFolder}", .. Settings];
        return Control(
            "start", "--log", LogFile, "--options", string.Join(' ', settings.Select(setting => $"-c {setting}")));
    }

    // The file also names the old server's shared memory, by which PostgreSQL notices backends that still run.
    // So it stays, with an id that no process has.
    private static void DisownLock(string file)
    {
        if (File.Exists(file))
            File.WriteAllLines(file, File.ReadAllLines(file).Skip(1).Prepend($"{int.MaxValue}"));
    }

    private void Initialize()
    {
        // It is made aside and moved into place, so an interrupted start leaves no half-made database.
        var initdb = Path.Combine(binaries.Value, "initdb");
        var draft = Data + ".new";
        runner.CreateOwnFolder(home);
        if (Directory.Exists(draft))
            Directory.Delete(draft, recursive: true);

        var (exitCode, output) = runner.RunAsOwner(
            initdb, "--pgdata", draft, "--username=sagaledger", "--auth-local=trust", "--auth-host=reject",
            "--encoding=UTF8", "--locale=C", "--no-instructions");

        if (exitCode != 0)
            throw new PrivateServerException($"initdb failed: {output.Trim()}");

        File.AppendAllLines(Path.Combine(draft, "postgresql.conf"), ["shared_buffers = 512MB", "max_wal_size = 4GB"]);
        Directory.Move(draft, Data);
    }

    private (int ExitCode, string Output) Control(string action, params string[] options) =>
        runner.RunAsOwner(
            Path.Combine(binaries.Value, "pg_ctl"), [action, "--pgdata", Data, "--wait", "--timeout=600", .. options]);

    // If the log has not grown, its last lines are about some earlier start.
    private string TailOfLog(long earlierBytes) => File.Exists(LogFile) && new FileInfo(LogFile).Length > earlierBytes
        ? string.Join('\n', File.ReadLines(LogFile).TakeLast(8))
        : $"Check that {home} and all in it belong to {runner.User ?? Environment.UserName}.";
}
