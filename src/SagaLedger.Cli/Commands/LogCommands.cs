using System.IO.Pipelines;
using SagaLedger.Hosting.Input;
using SagaLedger.Hosting.Operations;

namespace SagaLedger.Cli.Commands;

internal static class LogCommands
{
    private static readonly Argument<string> LedgerName = new("ledger");

    private static readonly Argument<string> FilePath =
        new("file") { Description = "JSON Lines. - means standard input or output", DefaultValueFactory = _ => "-" };

    private static readonly Option<bool> Resume =
        new("--resume") { Description = "Skip the entries that an earlier import stored" };

    private static readonly Flag<int> MaxLine = Flag.Number(
        "--max-line-mib", "The longest line to accept, in MiB", 4, max: 1_024);

    public static Command Export() =>
        new Command("export", "Write a ledger's log as JSON Lines") { LedgerName, FilePath }.Runs(ExportAsync);

    public static Command Import() =>
        new Command("import", "Read a SagaLedger or Formance export into a ledger, which is created if missing")
        {
            LedgerName, FilePath, NewLedgerFlags.Bucket, NewLedgerFlags.Features, Resume, MaxLine.Option,
        }.Runs(ImportAsync, mayCreate: true);

    private static async Task<int> ExportAsync(Offline offline)
    {
        var ledger = await offline.Ledgers.GetAsync(offline.Line.GetRequiredValue(LedgerName));
        var path = offline.Line.GetRequiredValue(FilePath);

        // A file gets its name only when it is whole, so half an export is never mistaken for one.
        var isFile = path != "-" && !path.StartsWith("/dev/", StringComparison.Ordinal);
        var written = isFile ? path + ".partial" : path;
        long count;
        await using (var output = path == "-" ? Console.OpenStandardOutput() : File.Create(written))
        {
            count = await Terminal.WithProgressAsync(
                $"Exporting {ledger.Name}",
                progress => ledger.Log.ExportAsync(PipeWriter.Create(output), progress, offline.Cancellation));
        }

        if (isFile)
            File.Move(written, path, overwrite: true);

        await Console.Error.WriteLineAsync($"Exported {count.Grouped()} log entries.");
        return ExitCodes.Done;
    }

    private static async Task<int> ImportAsync(Offline offline)
    {
        var (line, name, path) =
            (offline.Line, offline.Line.GetRequiredValue(LedgerName), offline.Line.GetRequiredValue(FilePath));
        await using var input = path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        var (wanted, existing) = await NewLedgerFlags.ReadAsync(offline, name);
        var head = existing is null ? Head.Empty : await existing.Reports.ReadHeadAsync();
        return await Terminal.WithProgressAsync($"Importing {name}", async progress =>
        {
            var import = new LogImport(() => offline.Ledgers.EnsureAsync(wanted))
            {
                MaxLineBytes = MaxLine.Of(line) << 20,
                SkipThrough = line.GetValue(Resume) ? head.LastImportedLogId : -1,
                Progressed = () =>
                    progress.Report(input.CanSeek ? (double)input.Position / Math.Max(1, input.Length) : 0),
            };

            try
            {
                var text = await TextInput.OpenAsync(PipeReader.Create(input, new(bufferSize: 64 << 10)), path);
                if (await import.RunAsync(text, offline.Cancellation) is not { } refusal)
                    return ExitCodes.Done;

                var mayResume = import.Imported == 0 && import.SkipThrough < head.LastImportedLogId;
                return ExitCodes.Fail(
                    ExitCodes.Failed, refusal.Message + (mayResume ? " --resume skips what was imported before." : ""));
            }
            catch (InputTooLargeException large)
            {
                return ExitCodes.Fail(
                    ExitCodes.Failed, $"{large.Message}. Go on with --resume and a larger --max-line-mib.");
            }
            finally
            {
                await offline.Ledgers.DrainAsync();
                Console.WriteLine($"Imported {import.Imported.Grouped()} log entries.");
            }
        });
    }
}
