using System.Net;
using System.Text.Json;
using SagaLedger.Hosting.Accounts;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Commands;

/// <summary>What one command of a batch came to, as its own route would answer.</summary>
/// <param name="Data">A transfer or an account.</param>
internal sealed record CommandAnswer(
    int Status, object? Data = null, string? ErrorCode = null, string? ErrorMessage = null)
{
    // A short command can repeat a very large transfer, so the answer has a bound of its own.
    private const long MostDataBytes = 64 << 20;

    public static async Task<List<CommandAnswer>> OfAsync(
        OpenLedger ledger, Batch batch, IReadOnlyList<Outcome> outcomes)
    {
        var culprit = batch.IsAtomic
            ? outcomes.Index().FirstOrDefault(step => step.Item.Rejection is not null)
            : default;
        var shownBytes = 0L;
        var shown = outcomes.TakeWhile(outcome => (shownBytes += SizeOf(outcome)) <= MostDataBytes).ToList();
        var transfers = await TransfersOfAsync(ledger, shown);
        return [.. outcomes.Select(Answer)];

        CommandAnswer Answer(Outcome outcome, int index)
        {
            // What an earlier request did stands, whatever becomes of this batch.
            if (culprit.Item is not null && index != culprit.Index && !outcome.IsReplay)
                return Refused(new(ErrorCodes.BatchAborted, $"Not done, since commands[{culprit.Index}] was refused."));

            var answer = Of(batch.Commands[index].Write.Request, outcome, transfers.ElementAtOrDefault(index));
            return index >= shown.Count || (culprit.Item is not null && !outcome.IsReplay)
                ? answer with { Data = null }
                : answer;
        }
    }

    /// <returns>200 only if all succeeded.</returns>
    public static int StatusOf(List<CommandAnswer> answers) => (int)(
        answers.TrueForAll(answer => answer.ErrorCode is null) ? HttpStatusCode.OK
        : answers.Exists(answer => answer.Status == (int)HttpStatusCode.ServiceUnavailable)
        ? HttpStatusCode.ServiceUnavailable
        : HttpStatusCode.UnprocessableEntity);

    public static Rejection? FirstRefusalOf(List<CommandAnswer> answers) => answers.Index()
        .Where(step => step.Item.ErrorCode is not (null or ErrorCodes.BatchAborted))
        .Select(step => new Rejection(step.Item.ErrorCode!, $"commands[{step.Index}]: {step.Item.ErrorMessage}"))
        .FirstOrDefault();

    public Client.CommandResult ToContract() => new(
        Status,
        Data is null ? null : JsonSerializer.SerializeToElement(Data, Data.GetType(), ApiJson.Default),
        ErrorCode,
        ErrorMessage);

    private static CommandAnswer Of(WriteRequest request, Outcome outcome, Transfer? transfer)
    {
        if (outcome.IsSkipped || outcome.IsUnknown)
            return Refused(outcome.Rejection!) with { Status = (int)HttpStatusCode.ServiceUnavailable };

        var success = (int)(request is SubmitTransfer or OpenAccount ? HttpStatusCode.Created : HttpStatusCode.OK);
        if (request is OpenAccount or ChangeAccount)
            return AccountOperations.ToAnswer(outcome) is { Rejection: null } done
                ? new(success, done.Value)
                : Refused(AccountOperations.ToAnswer(outcome).Rejection!);

        var data = transfer?.ToContract(outcome);
        return outcome.Rejection is { } rejection ? Refused(rejection) with { Data = data } : new(success, data);
    }

    private static CommandAnswer Refused(Rejection rejection) =>
        new(Refusals.StatusOf(rejection), Data: null, Refusals.CodeOf(rejection), rejection.Message);

    private static async ValueTask<List<Transfer?>> TransfersOfAsync(OpenLedger ledger, List<Outcome> outcomes)
    {
        try
        {
            return await ledger.TransfersOfAsync(outcomes);
        }
        catch (StoreUnavailableException)
        {
            // The statuses are still known, and true.
            return [];
        }
    }

    private static long SizeOf(Outcome outcome) => outcome switch
    {
        { Hold: { Placement.Terms: var terms } hold } =>
            ((120 + (10L * hold.Steps.Length)) * terms.Movements.Length) + (60L * hold.Steps.Length)
                + terms.Metadata.StoredBytes,
        { Log.Event: TransactionEvent { Transaction: var paid } } =>
            (120L * paid.Movements.Length) + paid.Metadata.StoredBytes,
        { Log.Event: TransferRejected { Request.Terms: var terms } } =>
            (120L * terms.Movements.Length) + terms.Metadata.StoredBytes,
        { Log.Event: AccountChanged changed } => changed.Account.StoredBytes,
        _ => 0,
    };
}
