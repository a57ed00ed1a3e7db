using Microsoft.Extensions.Logging.Abstractions;
using SagaLedger.Hosting.Operations;
using SagaLedger.RabbitMq;
using SagaLedger.RabbitMq.Errors;

namespace SagaLedger.Cli.Commands;

internal static class ErrorQueueCommand
{
    private static readonly Option<int> Limit =
        new("--limit") { Description = "Show at most this many", DefaultValueFactory = _ => 1_000 };

    private static readonly Option<string> Only = new("--ledger") { Description = "Only the commands for this ledger" };

    private static readonly Argument<string[]> Numbers =
        new("number") { Description = "Numbers from 'commands list', or transfer ids. By default, all" };

    private static readonly Option<string> Reason = new("--reason") { Description = "Why", Required = true };
    private static readonly Option<string> Actor = new("--actor") { Description = "Who discards them" };

    public static Command Create() => new("commands", "Inspect, replay and discard commands in RabbitMQ's error queue")
    {
        On(new("list", "List the commands, and why each is there") { Limit, Only, Terminal.Json }, ListAsync),
        On(new("show", "Print commands in full") { Numbers, Only, Terminal.Json }, ShowAsync),
        On(new("replay", "Send commands back to their queue")
        {
            Numbers,
            Only,
            Terminal.DryRun,
            Terminal.Json,
        }, ReplayAsync),
        On(new("discard", "Remove commands for good, and print them")
        {
            Numbers,
            Only,
            Reason,
            Actor,
            Terminal.DryRun,
            Terminal.Json,
        }, DiscardAsync),
    };

    private static Command On(Command command, Func<ErrorQueue, ParseResult, Task<int>> run)
    {
        // The database flags are accepted, and unused, so that one set of flags serves every command.
        command.With(BrokerFlags.All).WithDatabase().SetAction(async (line, cancellation) =>
        {
            var options = BrokerFlags.Read(line) ?? throw new UsageException("--rabbitmq-uri is required.");
            using var broker = new Broker(options, NullLogger<Broker>.Instance);
            try
            {
                return await run(new ErrorQueue(broker, options), line);
            }
            finally
            {
                await broker.StopAsync(cancellation);
            }
        });

        return command;
    }

    private static async Task<int> ListAsync(ErrorQueue queue, ParseResult line)
    {
        if (line.GetValue(Limit) < 1)
            throw new UsageException("--limit must be at least 1.");

        var (commands, count) = await Terminal.WithProgressAsync("Reading the error queue", progress =>
            queue.ListAsync(new CommandPicker([], line.GetValue(Only)).Select(progress), line.GetValue(Limit)));
        if (line.GetValue(Terminal.Json))
        {
            Terminal.WriteJsonArray(commands);
        }
        else if (commands is [])
        {
            Console.WriteLine(
                line.GetValue(Only) is null
                    ? "The error queue is empty."
                    : "The error queue has no commands for that ledger.");
        }
        else
        {
            Terminal.WriteTable(
                ["Number", "Failed at", "Ledger", "Id", "Reason"],
                commands.Select(c => new[] { c.Number, $"{c.FailedAt:u}", c.Ledger, NameOf(c), c.Reason }));
        }

        if (count > commands.Count)
            Console.Error.WriteLine($"These are the first {commands.Count.Grouped()} of {count.Grouped()}.");

        return ExitCodes.Done;
    }

    private static async Task<int> ShowAsync(ErrorQueue queue, ParseResult line)
    {
        var picker = PickerOf(line);
        using (var printer = new Printer(line))
            await queue.ShowAsync(picker.Select(Terminal.Lines("Reading the error queue")), printer.Print);

        return picker.ReportUnmatched();
    }

    private static async Task<int> ReplayAsync(ErrorQueue queue, ParseResult line)
    {
        var (picker, dryRun) = (PickerOf(line), line.GetValue(Terminal.DryRun));
        var replayed = await Terminal.WithProgressAsync(
            "Sending commands again", progress => queue.ReplayAsync(picker.Select(progress), dryRun));

        if (line.GetValue(Terminal.Json))
            Terminal.WriteJsonArray(replayed);
        else if (replayed is not [] || picker.PicksAll)
            Console.WriteLine($"{replayed.Count} command(s) {(dryRun ? "would be" : "were")} sent again.");

        return picker.ReportUnmatched();
    }

    private static async Task<int> DiscardAsync(ErrorQueue queue, ParseResult line)
    {
        var (picker, dryRun, reason) = (PickerOf(line), line.GetValue(Terminal.DryRun), line.GetValue(Reason));
        if (string.IsNullOrWhiteSpace(reason))
            throw new UsageException("--reason must say why.");

        var (actor, _) = Dispatch.SignatureOf(new() { Actor = line.GetValue(Actor), Reason = reason })!;
        using var printer = new Printer(line);
        var selection = picker.Select(Terminal.Lines("Discarding commands"));
        await (dryRun
            ? queue.ShowAsync(selection, printer.Print)
            : queue.DiscardAsync(
                selection, new(Key: null, actor, reason), TimeProvider.System.GetUtcNow(), printer.Print));

        if (!line.GetValue(Terminal.Json) && (printer.Count > 0 || picker.PicksAll))
        {
            Console.WriteLine(
                $"{printer.Count} command(s) {(dryRun ? "would be" : "were")} discarded: {Terminal.Printable(reason)}");
        }

        return picker.ReportUnmatched();
    }

    private static string? NameOf(FailedCommand command) =>
        command.Key is null ? command.Id : $"{command.Id} ({command.Key})";

    private static CommandPicker PickerOf(ParseResult line) => new(line.GetValue(Numbers) ?? [], line.GetValue(Only));

    /// <summary>Prints whole commands as they come, so that none needs to stay in memory.</summary>
    private sealed class Printer(ParseResult line) : IDisposable
    {
        private readonly JsonArrayWriter? json = line.GetValue(Terminal.Json) ? new() : null;

        public int Count { get; private set; }

        public void Print(FailedCommand command)
        {
            Count++;
            if (json is not null)
            {
                json.Write(command);
                return;
            }

            string[] lines =
            [
                $"Command {command.Number}, set aside at {command.FailedAt:u} from {command.Queue}",
                $"  Ledger: {command.Ledger}",
                $"  Id: {NameOf(command)}",
                $"  Reason: {command.Reason}",
                .. command.Properties?.Select(property => $"  {property.Key}: {property.Value}") ?? [],
                .. command.Body.ReplaceLineEndings("\n").Split('\n'),
                "",
            ];
            Console.WriteLine(string.Join(Environment.NewLine, lines.Select(Terminal.Printable)));
        }

        public void Dispose() => json?.Dispose();
    }
}
