using System.CommandLine.Help;
using SagaLedger.Postgres.Private;

namespace SagaLedger.Cli;

/// <summary>A flag or an argument that makes no sense.</summary>
internal sealed class UsageException(string message) : Exception(message);

internal static class ExitCodes
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int WrongUsage = 2;

    /// <summary>Of <c>verify</c> and <c>reconcile</c>: it found nothing wrong, but could not finish.</summary>
    public const int NotChecked = 3;

    /// <summary>Runs a command line. Faults that users can mend get one line; bugs get their stack trace.</summary>
    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(args, configuration);
        if (parsed.Errors.Count > 0 && parsed.Action is not HelpAction)
        {
            var command = string.Join(' ', Names(parsed.CommandResult).Reverse().Prepend("sagaledger"));
            return Fail(WrongUsage, $"{Secrets.Hide(parsed.Errors[0].Message)}\nSee: {command} --help");
        }

        try
        {
            if (parsed.Action is not HelpAction)
                parsed = root.Parse(DryRuns.Apply(parsed, args), configuration);

            // The server handles signals itself, to drain what it has accepted.
            var handlesSignals = parsed.CommandResult.Command.Name is "serve" or "worker";
            return await parsed.InvokeAsync(new()
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = handlesSignals ? null : TimeSpan.FromSeconds(5),
            });
        }
        catch (UsageException wrong)
        {
            return Fail(WrongUsage, wrong.Message);
        }
        catch (Exception fault) when (CouldNotCheck(parsed.CommandResult.Command.Name, fault))
        {
            var reason = IsExpected(fault) || fault is OperationCanceledException ? fault.Message : fault.ToString();
            return Fail(NotChecked, $"Could not check, so the data may or may not be sound. {reason}");
        }
        catch (OperationCanceledException)
        {
            return Fail(Failed, "Interrupted.");
        }
        catch (Exception fault)
        {
            return Fail(Failed, IsExpected(fault) ? fault.Message : fault.ToString());
        }
    }

    public static int Fail(int code, string message)
    {
        Console.Error.WriteLine($"sagaledger: {message}");
        return code;
    }

    // From reconcile, a 1 always means that something is open.
    private static bool CouldNotCheck(string command, Exception fault) =>
        command == "reconcile" || (command == "verify" && Fault.Of(fault).Kind != FaultKind.BadInput);

    // Only a command has files and a private server of its own.
    private static bool IsExpected(Exception fault) =>
        Fault.Of(fault).Kind != FaultKind.Bug
            || fault is PrivateServerException or IOException or UnauthorizedAccessException;

    private static IEnumerable<string> Names(System.CommandLine.Parsing.CommandResult command)
    {
        for (; command.Parent is System.CommandLine.Parsing.CommandResult parent; command = parent)
            yield return command.Command.Name;
    }
}
