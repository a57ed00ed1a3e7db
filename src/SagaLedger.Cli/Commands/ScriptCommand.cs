using SagaLedger.Hosting.Input;
using SagaLedger.Numscript;

namespace SagaLedger.Cli.Commands;

/// <summary>Tries a script with no server and no database.</summary>
internal static class ScriptCommand
{
    private static readonly Argument<string> FilePath = new("file")
    {
        Description = "The script; - reads standard input",
    };

    private static readonly Option<string[]> Variables = new("--var") { Description = "A variable: \"fee=USD/2 30\"" };

    private static readonly Option<string[]> Balances = new("--balance")
    {
        Description = "A balance: \"users:ada=USD/2 1000\"",
    };

    private static readonly Option<string[]> Stored = new("--meta")
    {
        Description = "An account's metadata: \"shop.rate=5%\"",
    };

    private static readonly Option<bool> Machine =
        new("--machine") { Description = "Follow the rules of Formance's default runtime, the machine" };

    public static Command Create() => new("script", "Try a Numscript file, without a server or a database")
    {
        On(new("check", "Check a script's syntax and names") { FilePath }, Check),
        On(new("run", "Run a script, and print what it would move")
        {
            FilePath,
            Variables,
            Balances,
            Stored,
            Machine,
            Terminal.Json,
        }, Run),
    };

    private static Command On(Command command, Func<Script, ParseResult, int> use)
    {
        command.SetAction(async (line, _) =>
        {
            var (script, error) = Script.Parse(
                await TextInput.ReadFileAsync(line.GetRequiredValue(FilePath), Limits.ScriptBytes));
            return script is null ? Report(line, error!) : use(script, line);
        });

        return command;
    }

    private static int Check(Script script, ParseResult line)
    {
        if (script.Doubts.ToArray() is [_, ..] doubts)
            return Report(line, doubts);

        Console.WriteLine("The script is well-formed.");
        return ExitCodes.Done;
    }

    private static int Run(Script script, ParseResult line)
    {
        var variables = Metadata.From(
            Pairs(line, Variables).Select(pair => KeyValuePair.Create(pair.Name.TrimStart('$'), pair.Value)));
        var runtime = line.GetValue(Machine) ? ScriptRuntime.Machine : ScriptRuntime.Interpreter;
        var (result, error) = script.Run(variables, ReadLedger(line), runtime);
        if (result is null)
            return Report(line, error!);

        if (line.GetValue(Terminal.Json))
        {
            Terminal.WriteJson(new { result.Movements, result.Metadata, result.AccountMetadata });
            return ExitCodes.Done;
        }

        var lines = result.Movements.Select(m => $"{m.Source} -> {m.Destination}: {m.Asset} {m.Amount}")
            .DefaultIfEmpty("Nothing moves.")
            .Concat(result.Metadata.Select(pair => $"metadata {pair.Key} = {pair.Value}"))
            .Concat(result.AccountMetadata.SelectMany(
                account => account.Value, (account, pair) => $"metadata of {account.Key}: {pair.Key} = {pair.Value}"));

        foreach (var text in lines)
            Console.WriteLine(Terminal.Printable(text));

        return ExitCodes.Done;
    }

    private static TableLedger ReadLedger(ParseResult line)
    {
        var ledger = new TableLedger();
        foreach (var (address, value) in Pairs(line, Balances))
        {
            if (value.Split(' ') is not [var asset, var digits] || !Asset.IsValid(asset)
                || Amount.TryParse(digits) is not { } amount)
                throw new UsageException("--balance takes \"ADDRESS=ASSET AMOUNT\", in whole minor units.");

            ledger.Balances[new(new(address.TrimStart('@')), new(asset))] = amount;
        }

        foreach (var (name, value) in Pairs(line, Stored))
        {
            if (name.TrimStart('@').Split('.', 2) is not [var address, var key])
                throw new UsageException("--meta takes ADDRESS.KEY=VALUE.");

            ledger.Metadata[new(address)] = (ledger.MetadataOf(new(address)) ?? Metadata.Empty)
                .With(Metadata.Of(key, value));
        }

        return ledger;
    }

    private static IEnumerable<(string Name, string Value)> Pairs(ParseResult line, Option<string[]> option) =>
        (line.GetValue(option) ?? []).Select(text => text.Split('=', 2) is [var name, var value]
            ? (name, value)
            : throw new UsageException($"{option.Name} needs an equals sign. {option.Description}"));

    private static int Report(ParseResult line, params ScriptError[] errors)
    {
        foreach (var error in errors)
            Console.Error.WriteLine($"{line.GetRequiredValue(FilePath)}: {error}");

        return ExitCodes.Failed;
    }
}
