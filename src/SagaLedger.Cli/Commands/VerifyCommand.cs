using SagaLedger.Engine.Verification;

namespace SagaLedger.Cli.Commands;

internal static class VerifyCommand
{
    private static readonly Argument<string?> LedgerName =
        new("ledger") { Description = "The ledger to check. By default, all", Arity = ArgumentArity.ZeroOrOne };

    private static readonly Option<bool> Repair =
        new("--repair") { Description = "Rebuild derived rows from the log. The ledger's writes wait meanwhile" };

    private static readonly Option<string> Expect = new("--expect")
    {
        Description = "Fail unless the log still has this entry, which an earlier verify printed as its head",
        HelpName = "LOG_ID:HASH",
    };

    public static Command Create() =>
        new Command("verify", "Check that a ledger's log is intact, and that every stored row agrees with it")
        {
            LedgerName, Repair, Expect, Terminal.Json,
        }.Runs(RunAsync);

    private static async Task<int> RunAsync(Offline offline)
    {
        var (repair, json) = (offline.Line.GetValue(Repair), offline.Line.GetValue(Terminal.Json));
        var expected = ReadExpected(offline.Line);
        List<VerificationReport> reports = [];
        foreach (var ledger in await offline.SelectAsync(offline.Line.GetValue(LedgerName)))
        {
            try
            {
                reports.Add(await Terminal.WithProgressAsync(
                    $"Verifying {ledger.Name}",
                    progress => ledger.Log.VerifyAsync(repair, progress, offline.Cancellation, expected)));
            }
            catch (Exception fault) when (reports.Exists(report => !report.IsSound))
            {
                // Damage that was found must not be hidden by a later ledger that cannot be checked.
                await Console.Error.WriteLineAsync($"sagaledger: Could not check {ledger.Name}: {fault.Message}");
                continue;
            }

            if (!json)
                Print(reports[^1], repair);
        }

        if (json)
            Terminal.WriteJson(reports);
        else if (reports is [])
            Console.WriteLine("There are no ledgers.");

        return reports.TrueForAll(report => report.IsSound) ? ExitCodes.Done : ExitCodes.Failed;
    }

    private static Checkpoint? ReadExpected(ParseResult line)
    {
        if (line.GetValue(Expect) is not { } text)
            return null;

        if (line.GetValue(LedgerName) is null)
            throw new UsageException("--expect is about one ledger. Name it: verify LEDGER --expect LOG_ID:HASH");

        return Checkpoint.TryParse(text) ?? throw new UsageException(
            $"--expect: {UserText.Quote(text)} is not LOG_ID:HASH, a log entry's id and its 32-byte hash in base64.");
    }

    private static void Print(VerificationReport report, bool triedRepair)
    {
        PrintVerdict(report, triedRepair);
        if (report.Head is { } head)
            Console.WriteLine($"  head {head}");
    }

    private static void PrintVerdict(VerificationReport report, bool triedRepair)
    {
        if (report.Findings is [])
        {
            Console.WriteLine(
                $"{report.Ledger}: sound ({report.Logs.Grouped()} log entries, "
                + $"{report.Transactions.Grouped()} transactions)");
            return;
        }

        Console.WriteLine($"{report.Ledger}: {(report.IsSound ? "repaired" : "NOT SOUND")}");
        foreach (var finding in report.Findings)
            Console.WriteLine($"  {Terminal.Printable(finding.ToString())}");

        Console.WriteLine(report switch
        {
            { RepairedRows: { } rows } => $"  {rows.Grouped()} derived row(s) were rebuilt from the log.",
            _ when report.Findings.All(finding => finding.IsRepairable) =>
                "  History is intact. verify --repair rebuilds these rows.",
            _ => $"  History is damaged{(triedRepair ? ", so nothing was repaired" : "")}. Restore it from a backup.",
        });
    }
}
