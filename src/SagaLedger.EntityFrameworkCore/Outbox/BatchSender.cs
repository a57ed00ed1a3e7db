using System.Net;
using System.Text.Json;

namespace SagaLedger.EntityFrameworkCore.Outbox;

/// <summary>Sends the commands of one batch, and says what the ledger refused.</summary>
internal sealed class BatchSender(ILedger ledger, string name)
{
    /// <returns>Null if one of several commands cannot be read. None has run, so they can be sent apart.</returns>
    /// <exception cref="Exception">Their fate is unknown, and the same batch must be sent again.</exception>
    public async Task<List<TypedEvent>?> SendAsync(List<LedgerOutboxRow> rows, CancellationToken cancellation)
    {
        List<ILedgerCommand> commands;
        try
        {
            commands = rows.ConvertAll(SavedCommands.Read);
        }
        catch (JsonException malformed)
        {
            return rows.Count > 1 ? null : [Refused(command: null, new("VALIDATION", malformed.Message))];
        }

        var batch = commands is [SubmitBatch own]
            ? own
            : new SubmitBatch(name) { Id = rows[0].BatchKey, Commands = commands };
        var answer = await ledger.BatchAsync(batch, cancellation);
        if (answer is not { Value: { } results })
        {
            await RequireThatBatchesAreTakenAsync(cancellation);
            return commands is [var culprit] && answer.Refusal is { } why ? [Refused(culprit, why)] : null;
        }

        if (results.FirstOrDefault(result => result.Status >= (int)HttpStatusCode.InternalServerError) is { } unknown)
            throw new LedgerUnavailableException(transferId: null, new IOException(unknown.ErrorMessage));

        var refusals = RefusalsOf(batch, results);
        return batch.Atomic is true
            ? [.. refusals.Take(1).Select(first => Refused(batch, first.Refusal with
            {
                Message = $"commands[{first.Index}]: {first.Refusal.Message}",
            }))]
            : [.. refusals.Select(each => results[each.Index].Transfer is { State: TransferState.Rejected } rejected
                ? Stamped(new TransferRejected(rejected.Id, each.Refusal.Code, each.Refusal.Message), each.Command)
                : Refused(each.Command, each.Refusal))];
    }

    // A hold that is sent again after it has lapsed reads as refused, but it did take effect.
    private static IEnumerable<(int Index, ILedgerCommand Command, Refusal Refusal)> RefusalsOf(
        SubmitBatch batch, IReadOnlyList<CommandResult> results)
    {
        foreach (var (index, (command, result)) in (batch.Commands ?? []).Zip(results).Index())
        {
            if (result.Refusal is { Kind: not RefusalKind.BatchAborted } refusal
                && (command, refusal.Kind) is not (SubmitTransfer, RefusalKind.HoldSettled))
            {
                yield return (index, command, refusal);
            }
        }
    }

    // A missing ledger or a wrong key refuses any batch. That is no fault of these commands, so they must wait.
    private async Task RequireThatBatchesAreTakenAsync(CancellationToken cancellation)
    {
        var harmless = new BatchRequest { Commands = [new VoidHold(name, MadeUpKeys.Next())] };
        if (await ledger.With(new() { DryRun = true }).BatchAsync(harmless, cancellation)
            is { Value: null, Refusal: { } refusal })
        {
            throw new RefusedException(refusal);
        }
    }

    private TypedEvent Refused(ILedgerCommand? command, Refusal refusal) => Stamped(
        new CommandRefused(command is null ? null : SavedCommands.IdOf(command), refusal.Code, refusal.Message),
        command);

    private TypedEvent Stamped(TypedEvent refusal, ILedgerCommand? command) => refusal with
    {
        Ledger = name,
        Date = TimeProvider.System.GetUtcNow(),
        Key = command switch
        {
            null or VoidHold => null,
            CaptureHold capture => capture.CaptureId,
            AdjustHold adjustment => adjustment.AdjustmentId,
            _ => SavedCommands.IdOf(command),
        },
        Reason = (string?)command?.GetType().GetProperty("Reason")?.GetValue(command),
    };
}
