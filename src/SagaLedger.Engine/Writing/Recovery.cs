using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>What recovery did, or would do, with one interrupted saga.</summary>
public sealed record RecoveredSaga(string Id, Outcome Outcome);

/// <summary>
/// Finishes the turn that a dead writer left behind: each saga is validated again, then committed or released.
/// </summary>
/// <param name="aborter">Who aborts, and why.</param>
internal sealed partial class Recovery(ILedgerStore store, WriterServices services, Signature? aborter = null)
{
    /// <summary>A turn that has defeated this many recoveries is given up, whatever the faults looked like.</summary>
    public const int MostRecoveries = 5;

    private Rejection Aborted => new(
        ErrorCodes.Aborted,
        $"{aborter?.Actor ?? "An operator"} aborted the transfer{(aborter?.Reason is { } why ? $": {why}" : ".")}");

    /// <param name="abortId">A saga to refuse. If it is not in flight, the turn is recovered all the same.</param>
    public async Task<IReadOnlyList<RecoveredSaga>> RunAsync(string? abortId, bool dryRun)
    {
        await using var ledger = await store.LockAsync(new Facts());
        if (ledger.Stored.InFlight is not { } record)
            return [];

        var outcomeOf = dryRun
            ? await ForeseeAsync(ledger, record, abortId)
            : await FinishAsync(ledger, record, abortId);
        return [.. SagasOf(record).Select(saga => new RecoveredSaga(saga.Id, outcomeOf(saga.Write)))];
    }

    /// <returns>The outcome of each of the turn's writes.</returns>
    public async Task<Func<Write, Outcome>> FinishAsync(
        ILockedLedger ledger, WriteAheadRecord record, string? abortId = null)
    {
        var counted = record with { Recoveries = record.Recoveries + 1 };
        var turn = Resume(counted, abortId);
        try
        {
            RequireHope(record);

            // The try is counted first, since it may be the turn itself that kills whoever recovers it.
            var count = new Reservation(ledger.Stored.Token, Guid.NewGuid(), record.Date, counted.ToJson(), []);
            _ = await ledger.ReserveAsync(count) ?? throw new TurnConflictException(store.Ledger);

            var token = await turn.ReserveAsync(ledger, count.NewToken, new Facts());
            await turn.FinalizeAsync(ledger, turn.ToFinalization(ledger.Stored.Head, token)!);
        }
        catch (Exception fault) when (IsLasting(fault))
        {
            LogGivenUp(services.Logger, store.Ledger.Name, fault.Message);
            await ledger.DisposeAsync();
            await ReleaseAsync(turn);
            return GivenUp(fault);
        }

        await turn.ConfirmAsync();
        services.Report(store.Ledger, turn);
        LogRecovered(services.Logger, turn.Plan!.SagaSteps.Count, store.Ledger.Name);
        return OutcomesOf(turn);
    }

    /// <summary>Ends a turn's reservation, if it still has one, and writes nothing else.</summary>
    public async Task<TurnFate> ReleaseAsync(Turn turn)
    {
        await using var ledger = await store.LockAsync(new Facts());
        var (head, token, inFlight) = ledger.Stored;

        // With none in flight, a new token still shuts out a reservation that is on its way.
        var mayEnd = inFlight is null || turn.Wrote(inFlight);
        if (mayEnd && !await ledger.FinalizeAsync(new(token, Guid.NewGuid(), head, head, new())))
            throw new TurnConflictException(store.Ledger);

        return turn.FateAt(ledger.Stored);
    }

    private async Task<Func<Write, Outcome>> ForeseeAsync(
        ILockedLedger ledger, WriteAheadRecord record, string? abortId)
    {
        try
        {
            RequireHope(record);
            var turn = Resume(record, abortId);
            await turn.ResolveAsync(ledger, ledger.Stored.Head, new Facts());
            return OutcomesOf(turn);
        }
        catch (Exception fault) when (IsLasting(fault))
        {
            return GivenUp(fault);
        }
    }

    private Turn Resume(WriteAheadRecord record, string? abortId)
    {
        var turn = Turn.Resume(store.Ledger, record, services.Clock);
        var aborted = SagasOf(record).Where(saga => saga.Id == abortId).Select(saga => saga.Write).ToHashSet();
        if (aborted.Count == 0)
            return turn;

        // A repeat of the saga in the same turn would otherwise take its place.
        foreach (var write in record.Writes.Select(recorded => recorded.Write))
        {
            if (aborted.Contains(write) || write.Key == abortId || (write.Request as SettleHold)?.TransferId == abortId)
            {
                write.Aborter = aborter ?? new();
                turn.Refuse(write, Aborted);
            }
        }

        return turn;
    }

    private static IEnumerable<(string Id, Write Write)> SagasOf(WriteAheadRecord record) => record.Sagas()
        .Select(saga => (saga.Transfer.Id!, saga.Recorded.Write))
        .Concat(
            from recorded in record.Writes
            where recorded.IsReserved && recorded.Write.Request is SettleHold
            select (((SettleHold)recorded.Write.Request).TransferId, recorded.Write));

    private static void RequireHope(WriteAheadRecord record)
    {
        if (record.Recoveries >= MostRecoveries)
            throw new InvalidInputException($"Recovery has failed on it {record.Recoveries} times.");
    }

    private static bool IsLasting(Exception fault) => fault is not (StoreUnavailableException or LedgerGoneException);

    private static Func<Write, Outcome> OutcomesOf(Turn turn)
    {
        var outcomes = turn.Plan!.Answers().SelectMany(part => part.Submission.Writes.Zip(part.Outcomes))
            .ToDictionary();
        return write => outcomes[write];
    }

    // Nobody was told that these requests took effect. Their ids stay free, so each gets its own answer when it is sent
    // again, and the blameless ones go through.
    private static Func<Write, Outcome> GivenUp(Exception fault) =>
        _ => new() { Rejection = new(ErrorCodes.Aborted, $"Its turn cannot be written. {fault.Message}") };

    [LoggerMessage(LogLevel.Warning, "Recovered an interrupted turn of ledger {Ledger}: {Sagas} sagas went through")]
    private static partial void LogRecovered(ILogger logger, int sagas, string ledger);

    [
        LoggerMessage(
            LogLevel.Error, "An interrupted turn of ledger {Ledger} cannot be written, and is refused: {Reason}"),
    ]
    private static partial void LogGivenUp(ILogger logger, string ledger, string reason);
}
