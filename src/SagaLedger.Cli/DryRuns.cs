namespace SagaLedger.Cli;

/// <summary>A command that is asked for a dry run makes one, or is not run.</summary>
internal static class DryRuns
{
    private static readonly string[] OnlyLook = ["list", "show", "export", "check", "run", "sql", "version"];

    /// <returns>The arguments, with <c>--dry-run</c> added if a variable asks for it.</returns>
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

        if (IsHarmless(line) || Variables().FirstOrDefault(Asks) is not { } variable)
            return arguments;
        if (!canDryRun)
            throw Refusal(variable, command, canDryRun);

        var isGiven = line.GetResult(Terminal.DryRun) is { Implicit: false };
        return isGiven ? arguments : [.. arguments, Terminal.DryRun.Name];
    }

    // Words such as PREVIEW are some other program's. So is NPM_CONFIG_DRY_RUN.
    private static IEnumerable<string> Variables() => Environment.GetEnvironmentVariables().Keys.Cast<string>()
        .Where(name => DryRunWords.IsName(name) && DryRunWords.IsWithin(name));

    private static bool Asks(string variable) => Environment.GetEnvironmentVariable(variable) is { Length: > 0 } text
        && (YesOrNo.TryParse(text) ?? throw new UsageException($"{variable}: must be true or false"));

    private static bool IsHarmless(ParseResult line) => line.CommandResult.Command.Name switch
    {
        "verify" => !line.GetValue<bool>("--repair"),
        var name => OnlyLook.Contains(name),
    };

    private static UsageException Refusal(string asked, Command command, bool canDryRun) => new(
        canDryRun ? $"{asked}: write --dry-run." : $"{asked}: {command.Name} has no dry run, so nothing was done.");
}
