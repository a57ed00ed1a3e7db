namespace SagaLedger.Cli;

/// <summary>A command that is asked for a dry run makes one, or is not run.</summary>
internal static class DryRuns
{
    private const string Variable = "DRY_RUN";

    private static readonly string[] OnlyLook = ["list", "show", "export", "check", "run", "sql", "version"];

    /// <returns>The arguments, with <c>--dry-run</c> added if its variable asks for it.</returns>
    public static string[] Apply(ParseResult line, string[] arguments)
    {
        var command = line.CommandResult.Command;
        var canDryRun = command.Options.Contains(Terminal.DryRun);

        // The parser would take a flag that it does not know for the name of a ledger or a file.
        foreach (var flag in arguments.TakeWhile(argument => argument != "--").Where(word => word.StartsWith('-')))
        {
            var name = flag.Split(['=', ':'])[0];
            if ((DryRunWords.IsName(name) || name == "-n") && !(canDryRun && name == Terminal.DryRun.Name))
                throw Refusal(name, command, canDryRun);
        }

        if (Environment.GetEnvironmentVariable(Variable) is not { Length: > 0 } text || IsHarmless(line))
            return arguments;

        return YesOrNo.TryParse(text) switch
        {
            null => throw new UsageException($"{Variable}: must be true or false"),
            true when !canDryRun => throw Refusal(Variable, command, canDryRun),
            true when line.GetResult(Terminal.DryRun) is null or { Implicit: true } =>
                [.. arguments, Terminal.DryRun.Name],
            _ => arguments,
        };
    }

    private static bool IsHarmless(ParseResult line) => line.CommandResult.Command.Name switch
    {
        "verify" => !line.GetValue<bool>("--repair"),
        var name => OnlyLook.Contains(name),
    };

    private static UsageException Refusal(string asked, Command command, bool canDryRun) => new(
        canDryRun ? $"{asked}: write --dry-run." : $"{asked}: {command.Name} has no dry run, so nothing was done.");
}
