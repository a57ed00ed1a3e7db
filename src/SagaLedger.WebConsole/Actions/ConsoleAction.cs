namespace SagaLedger.WebConsole.Actions;

/// <summary>What the page before an action shows.</summary>
public sealed record Question(string Title, string Button, params IReadOnlyList<string> Consequences)
{
    /// <summary>
    /// What the page's figures were read from. It comes back with the form, and the action is taken only if it still
    /// holds.
    /// </summary>
    public string Shown { get; init; } = "";

    public string? Warning { get; init; }

    /// <summary>The money that would move or be released.</summary>
    public ImmutableArray<Movement> Movements { get; init; } = [];

    /// <summary>Whether the amounts of the movements can be changed.</summary>
    public bool TakesAmounts { get; init; }

    /// <summary>Further fields of the form.</summary>
    public IReadOnlyList<(string Name, string Label, string Type)> Fields { get; init; } = [];

    /// <summary>The text of the command that the action is about.</summary>
    public string? Command { get; init; }
}

/// <summary>Says in a sentence why an action is not possible now.</summary>
internal sealed class ImpossibleActionException(string message) : Exception(message);

/// <summary>One thing that staff can do. <see cref="ActionFlow"/> asks, takes and reports them all alike.</summary>
internal abstract class ConsoleAction(Visit visit)
{
    protected static readonly Rejection Changed = new(ErrorCodes.TransferChanged, "It has changed meanwhile.");

    /// <summary>The page that the action returns to.</summary>
    public abstract string Back { get; }

    /// <summary>Whether the ledger knows a repeat of the action by its key.</summary>
    public virtual bool HasKey => true;

    protected Visit Visit => visit;

    protected OpenLedger Ledger => visit.Ledger;

    protected string Target => visit["target"] ?? "";

    /// <inheritdoc cref="Question.Shown"/>
    protected string Shown => visit.Http.Request.Form["shown"].ToString();

    /// <exception cref="ImpossibleActionException">There is nothing to ask.</exception>
    public abstract Task<Question> AskAsync();

    public abstract Task<Answer<Notice>> TakeAsync(WriteContext context);

    /// <param name="tell">Says what was done, from the ledger's answer.</param>
    protected async Task<Answer<Notice>> RunAsync(
        LedgerCommand command, WriteContext context, Func<Receipt, string> tell)
    {
        var receipt = await Ledger.Commands.RunAsync(command, context);
        return receipt switch
        {
            { Rejection.Code: ErrorCodes.IdReused } => new Notice(
                "This form was sent before with other values, so nothing was done this time.", IsGood: false),
            { Rejection: { } refusal } => refusal,

            // The ledger answers a void with the first void of that hold, even if it was someone else's.
            { IsReplay: true, Log.Key: null } => Changed,
            _ => new Notice(tell(receipt) + (receipt.IsReplay ? " The form was sent twice, and acted once." : "")),
        };
    }
}
