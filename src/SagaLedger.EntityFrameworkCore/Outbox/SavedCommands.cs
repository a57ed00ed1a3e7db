using System.Text;
using System.Text.Json;
using SagaLedger.Hosting;
using SagaLedger.Hosting.Commands;

namespace SagaLedger.EntityFrameworkCore.Outbox;

/// <summary>Turns a command into a row of the outbox, and back.</summary>
internal static class SavedCommands
{
    public const string Batch = "batch";

    /// <summary>Gives a command the id that makes it take effect once. A void needs none: a hold ends once.</summary>
    public static ILedgerCommand Identify(ILedgerCommand command) => command switch
    {
        CaptureHold capture => capture with { CaptureId = capture.CaptureId ?? MadeUpKeys.Next() },
        AdjustHold adjust => adjust with { AdjustmentId = adjust.AdjustmentId ?? MadeUpKeys.Next() },
        VoidHold => command,
        _ => WithId(command, IdOf(command) ?? MadeUpKeys.Next()),
    };

    /// <summary>Its own id, or that of the hold which it is a step of. Every command's type has that member.</summary>
    public static string? IdOf(ILedgerCommand command) =>
        (string?)command.GetType().GetProperty("Id")?.GetValue(command);

    /// <exception cref="RefusedException">The ledger's own reader of commands refuses it.</exception>
    public static LedgerOutboxRow ToRow(ILedgerCommand command)
    {
        try
        {
            Core.Ledgers.Ledger.CheckName(command.Ledger, "ledger");
            var json = JsonSerializer.SerializeToUtf8Bytes(command, command.GetType(), CommandsJson.Default);
            _ = command is SubmitBatch
                ? Dispatch.Of(CommandBatch.Read(json, command.Ledger), new())
                : Dispatch.Of(CommandReader.Read(JsonElement.Parse(json)), new());
            return new()
            {
                Ledger = command.Ledger,
                Type = command is SubmitBatch ? Batch : command.Type,
                Command = Encoding.UTF8.GetString(json),
                Bytes = json.Length,
                EnqueuedAt = TimeProvider.System.GetUtcNow(),
            };
        }
        catch (Exception thrown) when (Fault.Of(thrown) is { Kind: FaultKind.BadInput } fault)
        {
            throw new RefusedException(new(fault.Code, fault.Message));
        }
    }

    /// <exception cref="JsonException">The row was not written by <see cref="ToRow"/>.</exception>
    public static ILedgerCommand Read(LedgerOutboxRow row) =>
        (row.Type == Batch
            ? JsonSerializer.Deserialize(row.Command, CommandsJson.Default.SubmitBatch)
            : JsonSerializer.Deserialize(row.Command, CommandsJson.Default.ILedgerCommand))
        ?? throw new JsonException("The command is null.");

    // The caller's own command stays as it is, so enqueuing it twice makes two commands.
    private static ILedgerCommand WithId(ILedgerCommand command, string id) => command switch
    {
        SubmitTransfer transfer => transfer with { Id = id },
        RefundTransfer refund => refund with { Id = id },
        OpenAccount open => open with { Id = id },
        UpdateAccount update => update with { Id = id },
        FreezeAccount freeze => freeze with { Id = id },
        UnfreezeAccount unfreeze => unfreeze with { Id = id },
        CloseAccount close => close with { Id = id },
        RevertTransaction revert => revert with { Id = id },
        EditTransactionMetadata edit => edit with { Id = id },
        DefineBook book => book with { Id = id },
        ClosePeriod period => period with { Id = id },
        SetLimit limit => limit with { Id = id },
        DeleteLimit limit => limit with { Id = id },
        SubmitBatch batch => batch with { Id = id },
        _ => throw new RefusedException(new("VALIDATION", $"{command.GetType().Name} is not a command of the ledger.")),
    };
}
