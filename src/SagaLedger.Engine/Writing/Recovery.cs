using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Planning;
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
        await using var session = new LedgerSession(store, new CachedLedger(services.Cache));
        var held = await session.LockAsync(new Facts());
        if (held.Head.InFlight is not { } record)
            return [];

        if (dryRun)
            return await ForeseeAsync(held.Head, held.Ledger, abortId);

        try
        {
            ThrowIfTriedTooOften(record);
            return await FinishAsync(session, record with { Recoveries = record.Recoveries + 1 }, abortId);
        }
        catch (Exception fault) when (IsPermanent(fault))
        {
            LogGivenUp(services.Logger, store.Ledger.Name, fault.Message);
            await session.UnlockAsync();

            // While the lock was free, another writer may have finished the turn. Then nothing was given up.
            return (await ReleaseAsync(record.TurnId)).InFlight?.TurnId == record.TurnId ? GivenUp(record, fault) : [];
        }
    }

    /// <summary>What finishing the turn would come to. It stores nothing, and needs no lock.</summary>
    /// <param name="facts">Of the same moment as the head.</param>
    public async Task<IReadOnlyList<RecoveredSaga>> ForeseeAsync(StoredHead head, IFactSource facts, string? abortId)
    {
        if (head.InFlight is not { } record)
            return [];

        try
        {
            ThrowIfTriedTooOften(record);
            var plan = await TurnPlan.MakeAsync(
                new TurnWants(SubmissionsOf(record), isFirstAttempt: false),
                store.Ledger.Features,
                head.Head,
                new WithoutVolumes(facts),
                SagasOf(record, abortId),
                services.Clock);
            return OutcomesOf(record, plan);
        }
        catch (Exception fault) when (IsPermanent(fault))
        {
            return GivenUp(record, fault);
        }
    }

    /// <summary>Ends a turn's reservation, if it still has one, and writes nothing else.</summary>
    /// <returns>The head as it was before.</returns>
    public async Task<StoredHead> ReleaseAsync(Guid turnId)
    {
        await using var ledger = await store.LockAsync(new Facts());
        var (head, token, inFlight) = ledger.Stored;

        // With none in flight, a new token still shuts out a reservation that is on its way.
        var mayEnd = inFlight is null || inFlight.TurnId == turnId;
        if (mayEnd && !await ledger.FinalizeAsync(new(token, Guid.NewGuid(), head, head, new())))
            throw new TurnConflictException(store.Ledger);

        return ledger.Stored;
    }

    private async Task<List<RecoveredSaga>> FinishAsync(
        LedgerSession session, WriteAheadRecord counted, string? abortId)
    {
        // The try is counted first, since it may be the turn itself that kills whoever recovers it.
        var view = await session.ViewAsync(new Facts());
        await session.ReserveAsync(view, new(view.Head.Token, Guid.NewGuid(), counted.Date, counted.ToJson(), []));

        var turn = new Turn(SubmissionsOf(counted), session, services, recovery: null)
        {
            Id = counted.TurnId,
            Recoveries = counted.Recoveries,
            Sagas = SagasOf(counted, abortId),
        };
        var plan = (await turn.RunAsync()).Plan;
        LogRecovered(services.Logger, plan.Sagas.Count, store.Ledger.Name);
        return OutcomesOf(counted, plan);
    }

    private static List<Submission> SubmissionsOf(WriteAheadRecord record) =>
    [
        .. from recorded in record.Submissions
           let writes = recorded.Writes.Select(entry => entry.Write)
           select new Submission([.. writes], recorded.Mode) { Batch = recorded.Batch, IsRecovered = true },
    ];

    private ReservedSagas SagasOf(WriteAheadRecord record, string? abortId)
    {
        var sagas = new ReservedSagas();
        foreach (var (id, (write, isReserved, _)) in record.Named())
        {
            if (isReserved)
                sagas.Add(write);

            // Every write with that id is aborted, or a repeat in the same turn would take the first one's place.
            // A void already does what an abort would.
            write.Aborter = id == abortId && write.Request is not (VoidHold or ExpireHold) ? aborter ?? new() : null;
            if (write.Aborter is not null)
                sagas.Refuse(write, Aborted);
        }

        return sagas;
    }

    private static void ThrowIfTriedTooOften(WriteAheadRecord record)
    {
        if (record.Recoveries >= MostRecoveries)
            throw new InvalidInputException($"Recovery has failed on it {record.Recoveries} times.");
    }

    private static bool IsPermanent(Exception fault) =>
        fault is not (StoreUnavailableException or LedgerGoneException);

    // A write whose key an earlier one took is no part of what was interrupted.
    private static List<RecoveredSaga> OutcomesOf(WriteAheadRecord record, TurnPlan plan)
    {
        var outcomes = plan.Answers().SelectMany(part => part.Submission.Writes.Zip(part.Outcomes)).ToDictionary();
        var keys = plan.Draft.Facts.Keys;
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
            Rejection = new(ErrorCodes.Aborted, $"The interrupted writes cannot be finished. {fault.Message}"),
        };
        return [.. record.Named().Select(named => new RecoveredSaga(named.Id, named.Recorded, dropped, false))];
    }

    [LoggerMessage(LogLevel.Warning, "Recovered the interrupted writes of ledger {Ledger}: {Sagas} went through")]
    private static partial void LogRecovered(ILogger logger, int sagas, string ledger);

    [LoggerMessage(
        LogLevel.Error, "The interrupted writes of ledger {Ledger} cannot be finished, and are dropped: {Reason}")]
    private static partial void LogGivenUp(ILogger logger, string ledger, string reason);
}
