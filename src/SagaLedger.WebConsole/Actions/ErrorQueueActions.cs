using System.Text.Json;
using SagaLedger.Hosting.Operations;

namespace SagaLedger.WebConsole.Actions;

/// <summary>An action on one command of the error queue. Its number is a hash of it, so it cannot change.</summary>
internal abstract class ErrorQueueAction(Visit visit) : ConsoleAction(visit)
{
    public override string Back => Visit.Links.Recovery;

    public override bool HasKey => false;

    protected IErrorQueue Queue => Visit.Http.RequestServices.GetService<IErrorQueue>()
        ?? throw new MissingPageException("This server has no broker.");

    protected CommandSelection Selection =>
        new(failed => failed.Number == Target && Visit.Caller.MayUse(failed.Ledger));

    protected static string Name(FailedCommand command) =>
        $"{command.Id ?? $"number {command.Number}"} for the ledger {command.Ledger ?? "that it does not name"}";

    protected async Task<Question> AskAsync(string verb, string button, string consequence)
    {
        if (await Queue.ListAsync(Selection, limit: 1) is not ([var command], var copies))
        {
            throw new ImpossibleActionException(
                "That command is not in the error queue. It may have been sent again or discarded already.");
        }

        return new($"{verb} the command {Name(command)}?", button, $"It failed because: {command.Reason}", consequence)
        {
            Warning = copies > 1 ? $"The queue has {copies} copies of it, and this is done to all of them." : null,
            Movements = MovementsOf(command),
            Command = command.Body,
        };
    }

    // A command that cannot be read is shown as text alone.
    private static ImmutableArray<Movement> MovementsOf(FailedCommand command)
    {
        try
        {
            var json = JsonElement.Parse(command.Body);
            var inner = json.ValueKind == JsonValueKind.Object ? JsonInput.FindMember(json, "message") : null;
            return (CommandReader.Read(inner ?? json).Request as SubmitTransfer)?.Terms.Movements ?? [];
        }
        catch (Exception thrown) when (thrown is JsonException || Fault.Of(thrown).Kind == FaultKind.BadInput)
        {
            return [];
        }
    }
}

internal sealed class Replay(Visit visit) : ErrorQueueAction(visit)
{
    public override Task<Question> AskAsync() =>
        AskAsync("Replay", "Send again", "It goes to the back of its queue. If it fails again, it returns here.");

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context) =>
        await Queue.ReplayAsync(Selection) is [var sent, ..]
            ? new Notice($"The command {Name(sent)} was sent again. If it fails again, it returns here.")
            : Changed;
}

internal sealed partial class Discard(Visit visit) : ErrorQueueAction(visit)
{
    public override Task<Question> AskAsync() => AskAsync(
        "Discard", "Discard for good", "It will never run. An event tells its sender, and the server's log keeps it.");

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var logger = Visit.Get<ILogger<Discard>>();
        FailedCommand? discarded = null;
        await Queue.DiscardAsync(Selection, new(Key: null, context.Actor, context.Reason), Visit.Now, command =>
        {
            LogDiscarded(logger, command.Number, command.Body);
            discarded = command;
        });
        return discarded is null ? Changed : new Notice($"The command {Name(discarded)} was discarded.");
    }

    [LoggerMessage(LogLevel.Warning, "Discarding the failed command {Number}: {Body}")]
    private static partial void LogDiscarded(ILogger logger, string number, string body);
}
