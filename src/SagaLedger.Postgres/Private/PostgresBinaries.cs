using System.Globalization;

namespace SagaLedger.Postgres.Private;

/// <summary>The private server cannot be run, for the reason and with the remedy given.</summary>
public sealed class PrivateServerException(string message) : Exception(message);

/// <summary>Finds the installed PostgreSQL server programs, which distributions often keep off the PATH.</summary>
public static class PostgresBinaries
{
    public const string FolderVariable = "SAGALEDGER_POSTGRES_BIN";

    private const int OldestMajor = 15;

    private static readonly (string Parent, string Prefix)[] Installations =
    [
        ("/usr/lib/postgresql", ""),
        ("/usr", "pgsql-"),
        ("/opt/homebrew/opt", "postgresql@"),
        ("/usr/local/opt", "postgresql@"),
    ];

    /// <param name="major">The version that wrote the data; null for the newest installed.</param>
    public static string FindFolder(int? major = null)
    {
        var usable = Candidates()
            .Where(folder => File.Exists(Path.Combine(folder, "initdb")) && File.Exists(Path.Combine(folder, "pg_ctl")))
            .Select(folder => (Folder: folder, Major: MajorOf(folder)))
            .Where(found => major is null ? found.Major >= OldestMajor : found.Major == major);

        return usable.OrderByDescending(found => found.Major).FirstOrDefault().Folder
            ?? throw new PrivateServerException(
            (major is null
                ? $"PostgreSQL {OldestMajor} or newer is not installed. "
                : $"The data folder needs PostgreSQL {major}, which is not installed. ")
            + $"Install it (apt-get install postgresql{(major is null ? "" : $"-{major}")}, or brew install "
            + $"postgresql@{major ?? 17}), name its bin folder in {FolderVariable}, or give --postgres-uri.");
    }

    private static IEnumerable<string> Candidates()
    {
        if (Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } chosen)
            return [chosen];

        var versioned = Installations
            .Where(place => Directory.Exists(place.Parent))
            .SelectMany(place => Directory.EnumerateDirectories(place.Parent, place.Prefix + "*"))
            .Select(folder => Path.Combine(folder, "bin"));

        var onPath = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return versioned.Concat(onPath.Where(Path.IsPathRooted));
    }

    private static int MajorOf(string folder)
    {
        // It prints "pg_ctl (PostgreSQL) 15.4 (…)".
        var version = ProgramRunner.Run(Path.Combine(folder, "pg_ctl"), ["--version"]).Output.Split(' ')
            .ElementAtOrDefault(2);
        var digits = string.Concat((version ?? "").TakeWhile(char.IsAsciiDigit));
        return digits == "" ? 0 : int.Parse(digits, CultureInfo.InvariantCulture);
    }
}
