using Microsoft.Extensions.Logging.Abstractions;
using SagaLedger.Hosting.Operations;
using SagaLedger.RabbitMq;
using ErrorQueue = SagaLedger.RabbitMq.Commands.ErrorQueue;

namespace SagaLedger.Cli.Commands;

internal static class ErrorQueueCommand
{
    private static readonly Option<int> Limit =
        new("--limit") { Description = "Show at most this many", DefaultValueFactory = _ => 1_000 };

    private static readonly Option<string> Only = new("--ledger") { Description = "Only the commands for this ledger" };

    private static readonly Argument<string[]> Numbers =
        new("number") { Description = "Numbers from 'commands list', or transfer ids. By default, all" };

    public static Command Create() => new("commands", "Inspect and resend the commands in the error queue")
    {
        On(new("list", "List the commands that were set aside, and why") { Limit, Terminal.Json }, ListAsync),
        On(new("replay", "Send commands back to their queue")
        {
            Numbers,
            Only,
            Terminal.DryRun,
            Terminal.Json,
        }, ReplayAsync),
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

        var commands = await queue.ListAsync(line.GetValue(Limit));
        if (line.GetValue(Terminal.Json))
        {
            Terminal.WriteJson(commands);
        }
        else if (commands is [])
        {
            Console.WriteLine("The error queue is empty.");
        }
        else
        {
            Terminal.WriteTable(
                ["Number", "Failed at", "Ledger", "Id", "Reason"],
                commands.Select(c => new[] { c.Number, $"{c.FailedAt:u}", c.Ledger, c.Id, c.Reason }));
        }

        return ExitCodes.Done;
    }

    private static async Task<int> ReplayAsync(ErrorQueue queue, ParseResult line)
    {
        var (numbers, ledger, dryRun) =
            (line.GetValue(Numbers) ?? [], line.GetValue(Only), line.GetValue(Terminal.DryRun));
        var replayed = await queue.ReplayAsync(
            failed => (numbers is [] || numbers.Any(number => Names(number, failed)))
                && (ledger is null || failed.Ledger == ledger),
            dryRun);

        if (line.GetValue(Terminal.Json))
            Terminal.WriteJson(replayed);
        else if (replayed is not [] || numbers is [])
            Console.WriteLine($"{replayed.Count} command(s) {(dryRun ? "would be" : "were")} sent again.");

        var unmatched = numbers.Where(number => !replayed.Exists(failed => Names(number, failed))).ToList();
        if (unmatched is [])
            return ExitCodes.Done;

        var names = string.Join(" or ", unmatched.Select(UserText.Quote));
        var scope = ledger is null ? "" : $" for the ledger {UserText.Quote(ledger)}";
        return ExitCodes.Fail(ExitCodes.Failed, $"The error queue has no command {names}{scope}.");
    }

    private static bool Names(string number, FailedCommand failed) =>
        number.Equals(failed.Number, StringComparison.OrdinalIgnoreCase) || number == failed.Id;
}
