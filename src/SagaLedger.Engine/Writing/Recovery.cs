using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>What recovery did, or would do, with one interrupted saga.</summary>
public sealed record RecoveredSaga(string Id, Outcome Outcome);

/// <summary>
/// Finishes the turn that a dead writer left behind: each saga is validated again, then committed or released.
/// </summary>
internal sealed partial class Recovery(ILedgerStore store, WriterServices services)
{
    private static readonly Rejection Aborted = new(ErrorCodes.Aborted, "An operator aborted the transfer.");

    /// <param name="abortId">A saga to refuse. If it is not in flight, the turn is recovered all the same.</param>
    public async Task<IReadOnlyList<RecoveredSaga>> RunAsync(string? abortId, bool dryRun)
    {
        await using var ledger = await store.LockAsync(new Facts());
        if (ledger.Stored.InFlight is not { } record)
            return [];

        var turn = Turn.Resume(store.Ledger, record, services.Clock);
        var sagas = record.Sagas().Select(saga => (Id: saga.Transfer.Id!, saga.Recorded.Write)).ToList();
        foreach (var recorded in record.Writes.Where(write => write.IsReserved))
        {
            if (recorded.Write.Request is SettleHold settle)
                sagas.Add((settle.TransferId, recorded.Write));
        }

        // A repeat of the saga in the same turn would otherwise take its place.
        var aborted = sagas.Where(saga => saga.Id == abortId).Select(saga => saga.Write).ToHashSet();
        foreach (var write in aborted.Count == 0 ? [] : record.Writes.Select(recorded => recorded.Write))
        {
            if (aborted.Contains(write) || write.Key == abortId || (write.Request as SettleHold)?.TransferId == abortId)
                turn.Refuse(write, Aborted);
        }

        if (dryRun)
            await turn.PlanAsync(ledger, new Facts());
        else if (!await FinishAsync(ledger, turn))
            return [];

        var outcomes = turn.Plan!.Answers().SelectMany(answer => answer.Submission.Writes.Zip(answer.Outcomes))
            .ToDictionary();
        return [.. sagas.Select(saga => new RecoveredSaga(saga.Id, outcomes[saga.Write]))];
    }

    /// <returns>False if the turn can never be written, and was released instead.</returns>
    public async Task<bool> FinishAsync(ILockedLedger ledger, Turn turn)
    {
        try
        {
            await turn.RunAsync(ledger, new Facts());
        }
        catch (Exception bug) when (bug is not (StoreUnavailableException or LedgerGoneException))
        {
            // Nobody was told that these requests took effect, so their senders, or the broker, will send them again.
            LogAbandoned(services.Logger, bug, store.Ledger.Name);
            await ledger.DisposeAsync();
            await AbandonAsync(turn);
            return false;
        }

        await turn.ConfirmAsync();
        services.Report(store.Ledger, turn);
        LogRecovered(services.Logger, turn.Plan!.SagaSteps.Count, store.Ledger.Name);
        return true;
    }

    /// <summary>Releases a turn's reservation, if it still has one, and writes nothing else.</summary>
    public async Task<TurnFate> AbandonAsync(Turn turn)
    {
        await using var ledger = await store.LockAsync(new Facts());
        var (head, token, inFlight) = ledger.Stored;
        if (inFlight is not null && turn.Wrote(inFlight)
            && !await ledger.FinalizeAsync(new(token, Guid.NewGuid(), head, head, new(), inFlight.ReservedPositions())))
        {
            throw new TurnConflictException(store.Ledger);
        }

        return turn.FateAt(ledger.Stored);
    }

    [LoggerMessage(LogLevel.Warning, "Recovered an interrupted turn of ledger {Ledger}: {Sagas} sagas went through")]
    private static partial void LogRecovered(ILogger logger, int sagas, string ledger);

    [LoggerMessage(LogLevel.Error, "An interrupted turn of ledger {Ledger} cannot be written, and is released")]
    private static partial void LogAbandoned(ILogger logger, Exception exception, string ledger);
}
