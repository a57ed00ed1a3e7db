using System.Text.Json;
using SagaLedger.Hosting.Banks;
using SagaLedger.Hosting.Input;

namespace SagaLedger.Cli.Commands;

internal static class ReconcileCommand
{
    private static readonly Argument<string> LedgerName = new("ledger");

    private static readonly Argument<string> Account =
        new("account") { Description = "The address that mirrors the bank account" };

    private static readonly Argument<string[]> Files = new("file")
    {
        Description = "camt.053, MT940, BAI2 or CSV; - is the standard input. With none, it matches what is stored",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private static readonly Option<string> AssetName =
        new("--asset") { Description = "Such as EUR/2", Required = true };

    private static readonly Option<string> To =
        new("--to")
        {
            Description = "Report up to this day, and leave it out: for March, give 2026-04-01. By default, the day "
                + "after the last statement ends",
        };

    private static readonly Option<string> Tolerance = new("--tolerance-days")
    {
        Description = "How far apart a line and a transaction may be, to match by amount [default: 3]",
    };

    private static readonly Option<string> Actor = new("--actor") { Description = "Who stores the files" };

    private static readonly Dictionary<string, Option<string>> FileOptions = BankFileInput.Parameters.ToDictionary(
        parameter => parameter.Name,
        parameter => new Option<string>(FlagOf(parameter.Name)) { Description = parameter.Description.TrimEnd('.') });

    public static Command Create()
    {
        var command = new Command("reconcile", "Store a bank's files, match them, and print what is still open")
        {
            LedgerName, Account, Files, AssetName, To, Tolerance, Actor, Terminal.DryRun, Terminal.Json,
        };
        foreach (var option in FileOptions.Values)
            command.Add(option);
        return command.Runs(RunAsync);
    }

    private static string FlagOf(string parameter) => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(parameter)}";

    private static async Task<int> RunAsync(Offline offline)
    {
        var line = offline.Line;
        var ledger = await offline.Ledgers.GetAsync(line.GetRequiredValue(LedgerName));
        var bank = ledger.Bank(line.GetRequiredValue(Account), line.GetRequiredValue(AssetName));
        var query = new Client.ReconciliationQuery
        {
            To = Periods.ParseBound(line.GetValue(To), "--to"),
            ToleranceDays = BankOperations.ParseTolerance(line.GetValue(Tolerance)),
        };
        var context = new WriteContext { IsDryRun = line.GetValue(Terminal.DryRun), Actor = line.GetValue(Actor) };

        List<(string, ReadOnlyMemory<byte>)> files = [];
        foreach (var path in line.GetValue(Files) ?? [])
            files.Add((path, await ReadAsync(path)));
        if (files is [] && (await bank.ListStatementsAsync(new(1))).Value is { Items: [] })
            return ExitCodes.Fail(ExitCodes.NotChecked, "The account has no bank statement yet. Name a file.");

        Answer<FilesOutcome> answer;
        try
        {
            answer = await Terminal.WithProgressAsync(
                $"Reconciling {bank.Account.Address}",
                progress => bank.ReconcileAsync(
                    files, name => line.GetValue(FileOptions[name]), query, context, progress)
                    .WaitAsync(offline.Cancellation));
        }
        catch (InvalidInputException refused)
        {
            return ExitCodes.Fail(ExitCodes.NotChecked, WithFlags(Terminal.Printable(refused.Message)));
        }

        if (answer.Value is not { } outcome)
            return ExitCodes.Fail(ExitCodes.NotChecked, answer.Rejection!.Message);

        if (line.GetValue(Terminal.Json))
            Terminal.WriteJson(outcome);
        else
            new ReconciliationPrinter(bank.Account.Asset).Print(outcome, context.IsDryRun);
        return outcome.Report.Reconciled ? ExitCodes.Done : ExitCodes.Failed;
    }

    private static async Task<ReadOnlyMemory<byte>> ReadAsync(string path)
    {
        // The parser takes a flag that it does not know for the name of a file.
        if (path.StartsWith("--", StringComparison.Ordinal) && !File.Exists(path))
            throw new UsageException(
                $"{Secrets.Hide(path)} is not a flag of reconcile. See: sagaledger reconcile --help");

        await using var file = path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        var isGzipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        return await BankFileInput.ReadAsync(file, file.CanSeek ? file.Length : null, isGzipped);
    }

    /// <summary>A refusal names the route's parameters, which are flags here.</summary>
    private static string WithFlags(string refusal)
    {
        var named = FileOptions.Keys.Where(name => refusal.Contains(name, StringComparison.Ordinal)).ToList();
        return named is [] ? refusal : $"{refusal}\nSee: {string.Join(", ", named.Select(FlagOf))}";
    }
}
