using Microsoft.Extensions.Logging.Abstractions;
using SagaLedger.Server.Messaging;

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

    private static Command On(Command command, Func<ErrorQueue, ParseResult, Task> run)
    {
        // The database flags are accepted, and unused, so that one set of flags serves every command.
        command.With(BrokerFlags.All).WithDatabase().SetAction(async (line, cancellation) =>
        {
            var options = BrokerFlags.Read(line) ?? throw new UsageException("--rabbitmq-uri is required.");
            using var broker = new Broker(options, NullLogger<Broker>.Instance);
            try
            {
                await run(new ErrorQueue(broker, options), line);
                return ExitCodes.Done;
            }
            finally
            {
                await broker.StopAsync(cancellation);
            }
        });

        return command;
    }

    private static async Task ListAsync(ErrorQueue queue, ParseResult line)
    {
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
    }

    private static async Task ReplayAsync(ErrorQueue queue, ParseResult line)
    {
        var (numbers, ledger, dryRun) =
            (line.GetValue(Numbers) ?? [], line.GetValue(Only), line.GetValue(Terminal.DryRun));
        var replayed = await queue.ReplayAsync(
            failed => (numbers is [] || numbers.Contains(failed.Number) || numbers.Contains(failed.Id))
                && (ledger is null || failed.Ledger == ledger),
            dryRun);

        if (line.GetValue(Terminal.Json))
            Terminal.WriteJson(replayed);
        else
            Console.WriteLine($"{replayed.Count} command(s) {(dryRun ? "would be" : "were")} sent again.");
    }
}
