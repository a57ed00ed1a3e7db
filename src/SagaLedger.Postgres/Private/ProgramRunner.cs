using System.ComponentModel;
using System.Diagnostics;

namespace SagaLedger.Postgres.Private;

/// <summary>
/// Runs PostgreSQL's programs, which refuse to run as root, as someone who can reach the data folder.
/// </summary>
internal sealed class ProgramRunner
{
    private readonly string[] prefix = [];

    /// <param name="folder">A folder that the programs must be able to enter.</param>
    public ProgramRunner(string folder)
    {
        if (!Environment.IsPrivilegedProcess)
            return;

        User = Run("id", ["-u", "postgres"]).ExitCode == 0 ? "postgres" : "nobody";
        if (Run("test", ["-x", folder], User).ExitCode == 0)
            return;

        // The folder lies behind one that is closed to that user, such as /root. Opening that up is not ours to do,
        // so the server alone gets the capability to pass.
        var group = Run("id", ["-g", User]).Output.Trim();
        prefix = Array.Find([Passing("dac_read_search"), Passing("dac_override")], Reaches)
            ?? throw new PrivateServerException(
            $"PostgreSQL does not run as root, and the user {User} cannot reach {folder}. Choose another --data-dir.");

        string[] Passing(string capability) =>
        [
            "setpriv", $"--reuid={User}", $"--regid={group}", "--clear-groups",
            $"--inh-caps=+{capability}", $"--ambient-caps=+{capability}",
        ];

        bool Reaches(string[] command) =>
            Run(command[0], [.. command[1..], "stat", Path.Combine(folder, ".")]).ExitCode == 0;
    }

    /// <summary>Who the programs run as; null for the current user.</summary>
    public string? User { get; }

    public static (int ExitCode, string Output) Run(string program, string[] arguments, string? user = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = "/",
            UserName = user ?? "",
        };

        // The caller's own PostgreSQL settings, such as PGPORT, are for other servers.
        foreach (var name in
            start.Environment.Keys.Where(name => name.StartsWith("PG", StringComparison.Ordinal)).ToArray())
            start.Environment.Remove(name);

        start.Environment["LC_ALL"] = "C";
        try
        {
            using var process = Process.Start(start)!;
            var errors = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output + errors.GetAwaiter().GetResult());
        }
        catch (Win32Exception missing)
        {
            return (127, missing.Message);
        }
    }

    public (int ExitCode, string Output) RunAsOwner(string program, params string[] arguments) =>
        prefix is [var wrapper, .. var options]
            ? Run(wrapper, [.. options, program, .. arguments])
            : Run(program, arguments, User);

    /// <summary>Creates a folder that only the server's user can enter.</summary>
    public void CreateOwnFolder(string folder)
    {
        Directory.CreateDirectory(folder);
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

        if (User is not null && Run("chown", [User, folder]) is (not 0, var problem))
            throw new PrivateServerException(problem);
    }
}
