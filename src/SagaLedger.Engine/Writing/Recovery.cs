using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>What recovery did, or would do, with one write of an interrupted turn.</summary>
/// <param name="IsSettled">Whether its key keeps this outcome, so that sending it again cannot run it.</param>
public sealed record RecoveredSaga(string Id, RecordedWrite Recorded, Outcome Outcome, bool IsSettled);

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

        return dryRun
            ? await ForeseeAsync(ledger.Stored, ledger, abortId)
            : await FinishAsync(ledger, record, abortId);
    }

    /// <summary>What finishing the turn would come to. It stores nothing, and needs no lock.</summary>
    /// <param name="facts">Of the same moment as the head.</param>
    public async Task<IReadOnlyList<RecoveredSaga>> ForeseeAsync(StoredHead head, IFactSource facts, string? abortId)
    {
        if (head.InFlight is not { } record)
            return [];

        try
        {
            RequireHope(record);
            var turn = Resume(record, abortId);
            await turn.ResolveAsync(new WithoutVolumes(facts), head.Head, new Facts());
            return OutcomesOf(record, turn);
        }
        catch (Exception fault) when (IsLasting(fault))
        {
            return GivenUp(record, fault);
        }
    }

    public async Task<IReadOnlyList<RecoveredSaga>> FinishAsync(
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
            return GivenUp(record, fault);
        }

        await turn.ConfirmAsync();
        services.Report(store.Ledger, turn);
        LogRecovered(services.Logger, turn.Plan!.SagaSteps.Count, store.Ledger.Name);
        return OutcomesOf(record, turn);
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

    private Turn Resume(WriteAheadRecord record, string? abortId)
    {
        var turn = Turn.Resume(store.Ledger, record, services.Clock);

        // A repeat of the saga in the same turn would otherwise take its place. A void does what an abort would.
        foreach (var (id, (write, _, _)) in record.Named())
        {
            write.Aborter = id == abortId && write.Request is not (VoidHold or ExpireHold) ? aborter ?? new() : null;
            if (write.Aborter is not null)
                turn.Refuse(write, Aborted);
        }

        return turn;
    }

    private static void RequireHope(WriteAheadRecord record)
    {
        if (record.Recoveries >= MostRecoveries)
            throw new InvalidInputException($"Recovery has failed on it {record.Recoveries} times.");
    }

    private static bool IsLasting(Exception fault) => fault is not (StoreUnavailableException or LedgerGoneException);

    // A write whose key an earlier one took is no part of what was interrupted.
    private static List<RecoveredSaga> OutcomesOf(WriteAheadRecord record, Turn turn)
    {
        var outcomes = turn.Plan!.Answers().SelectMany(part => part.Submission.Writes.Zip(part.Outcomes))
            .ToDictionary();
        var keys = turn.Plan.Draft.Facts.Keys;
        return
        [
            .. from named in record.Named()
               let write = named.Recorded.Write
               where named.Recorded.IsReserved
                   || outcomes[write] is { IsReplay: false, Rejection: not { Code: ErrorCodes.IdReused } }
               select new RecoveredSaga(
                   named.Id,
                   named.Recorded,
                   outcomes[write],
                   IsSettled: write is { IsNameless: false, Key: { } key } && keys[key] is not null),
        ];
    }

    // Nobody was told that these requests took effect. Their ids stay free, so each gets its own answer when it is sent
    // again, and the blameless ones go through.
    private static List<RecoveredSaga> GivenUp(WriteAheadRecord record, Exception fault)
    {
        var dropped = new Outcome
        {
            Rejection = new(ErrorCodes.Aborted, $"Its turn cannot be written. {fault.Message}"),
        };
        return [.. record.Named().Select(named => new RecoveredSaga(named.Id, named.Recorded, dropped, false))];
    }

    [LoggerMessage(LogLevel.Warning, "Recovered an interrupted turn of ledger {Ledger}: {Sagas} sagas went through")]
    private static partial void LogRecovered(ILogger logger, int sagas, string ledger);

    [
        LoggerMessage(
            LogLevel.Error, "An interrupted turn of ledger {Ledger} cannot be written, and is refused: {Reason}"),
    ]
    private static partial void LogGivenUp(ILogger logger, string ledger, string reason);
}
