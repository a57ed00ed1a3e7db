namespace SagaLedger.Postgres.Private;

/// <summary>
/// One command's use of the private server in a data folder. The first command starts it, others join, and the last
/// to leave stops it. File locks keep the count, so a command that is killed simply drops out.
/// </summary>
public sealed class PrivatePostgres : IDisposable
{
    private readonly string folder;
    private readonly PostgresCluster cluster;
    private readonly FileStream membership;

    public PrivatePostgres(string dataFolder)
    {
        folder = Path.GetFullPath(dataFolder);
        Directory.CreateDirectory(folder);
        cluster = new PostgresCluster(folder);

        using var turn = WaitForTurn();
        cluster.Start();
        Uri = cluster.Uri;
        membership = new FileStream(MembersFile, FileMode.OpenOrCreate, FileAccess.Read, FileShare.Read);
    }

    /// <summary>Root's own folder is closed to the user that PostgreSQL runs as, so root uses the system's.</summary>
    public static string DefaultFolder => Environment.IsPrivilegedProcess && OperatingSystem.IsLinux()
        ? "/var/lib/sagaledger"
        : Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
            "sagaledger");

    public string Uri { get; }

    private string MembersFile => Path.Combine(folder, "members.lock");

    /// <summary>Starts the server again if it has died under this command.</summary>
    public void Revive()
    {
        using var turn = WaitForTurn();
        cluster.Start();
    }

    public void Dispose()
    {
        using var turn = WaitForTurn();
        membership.Dispose();
        using var alone = TryLock(MembersFile);
        if (alone is not null)
            cluster.Stop();
    }

    private static FileStream? TryLock(string file)
    {
        try
        {
            return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(file))
        {
            return null;
        }
    }

    private FileStream WaitForTurn()
    {
        while (true)
        {
            if (TryLock(Path.Combine(folder, "start-stop.lock")) is { } turn)
                return turn;

            Thread.Sleep(50);
        }
    }
}
