using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace SagaLedger.Tests.Simulation;

/// <summary>
/// Runs the real writers, state machine and recovery on one thread. Every store call pauses before and after, and a
/// seed decides who goes on next, what time it is, and what fails. So one seed is always the same run.
/// </summary>
internal sealed class Simulator : ILogger
{
    private const int Steps = 500;

    private readonly Random random;
    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));
    private readonly MemoryDatabase database = new();
    private readonly MemoryLock ledgerLock = new();
    private readonly List<(MemorySession Session, string Point, TaskCompletionSource Resume)> paused = [];
    private readonly List<(MemoryStore Store, LedgerWriter Writer)> nodes = [];
    private readonly List<Task> operations = [];
    private readonly Workload workload;
    private readonly double faultRate;
    private readonly bool hasIntruder;
    private (PositionKey Position, List<long> Postings)? foreignReservation;
    private Exception? bug;

    public Simulator(int seed)
    {
        random = new(seed);
        var model = new NaiveLedger();
        (workload, Referee) = (new(random, database, model), new(database, model));
        (faultRate, hasIntruder) = (workload.Pick(0, 0.02, 0.05, 0.15), random.Next(3) == 0);
        foreach (var opening in Workload.Openings)
            Intrude(opening, draft => AccountRules.Open(opening, draft));

        nodes.AddRange(Enumerable.Range(0, random.Next(1, 4)).Select(_ => StartNode()));
    }

    public Referee Referee { get; }

    /// <summary>What happened at each step.</summary>
    public List<string> Trace { get; } = [];

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    public void Run()
    {
        for (var step = 0; step < Steps; step++)
            Step(Disturb);

        // Once the faults end, every caller gets an answer, and recovery leaves nothing reserved.
        ReleaseForeignReservation();
        Drain();
        operations.Add(nodes[0].Writer.RecoverAsync());
        Drain();
        Assert.False(database.HasTurnInFlight || database.Reserved.Count > 0, "Something stays reserved.");
        AssertReplayGivesTheSameLedger();
    }

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        bug ??= exception;
        Referee.Count("recovered");
    }

    private void Step(Func<string> action)
    {
        clock.Advance(TimeSpan.FromMilliseconds(random.Next(40) == 0 ? random.Next(2_000) : random.Next(1, 5)));
        Referee.Check(Now);
        Trace.Add($"{action()}, log at {database.Head.LastLogId}");
        Assert.True(bug is null, $"A turn failed with {bug}");
        Referee.Check(Now);

        if (foreignReservation is var (position, postings))
            Assert.True(
                database.Reserved.GetValueOrDefault(position) == postings,
                "A writer took postings that someone else reserves.");
        else
            Assert.True(database.HasTurnInFlight || database.Reserved.Count == 0, "Postings are reserved by no turn.");
    }

    private void Drain()
    {
        for (var step = 0; Referee.IsAwaiting || paused.Count > 0 || !operations.TrueForAll(work => work.IsCompleted);
            step++)
        {
            Assert.True(step < 10_000, "The writers make no progress.");
            Step(() => Resume(mayFail: false));
        }

        Assert.All(operations, work =>
            Assert.True(work.Exception?.InnerException is null or StoreUnavailableException, $"{work.Exception}"));
    }

    private string Disturb() => random.Next(100) switch
    {
        < 18 => Submit(),
        < 20 => Operate(),
        < 24 when hasIntruder && ledgerLock.IsFree && !database.HasTurnInFlight => Intrude(),
        < 30 when foreignReservation is not null => ReleaseForeignReservation(),
        _ => Resume(mayFail: true),
    };

    private string Submit()
    {
        var ((store, writer), (writes, mode)) = (workload.Pick(nodes), workload.Next());
        Referee.Expect(store, writes, mode, Now, () => writer.SubmitAsync(writes, mode));
        return $"submit {mode} {string.Join(' ', writes.Select(write => $"{write.Request.GetType().Name}:{write.Key}"))}";
    }

    // An operator's command has a writer of its own.
    private string Operate()
    {
        var keyed = database.ReadHead().InFlight?.Sagas().Select(saga => saga.Recorded.Write.Key).OfType<string>()
            .ToList();
        var abortId = keyed is [_, ..] && random.Next(2) == 0 ? workload.Pick(keyed) : null;
        if (abortId is not null)
            Referee.Aborted.Add(abortId);

        operations.Add(StartNode().Writer.RecoverAsync(abortId, dryRun: random.Next(5) == 0));
        return $"operator recovers, aborting {abortId ?? "nothing"}";
    }

    private string Resume(bool mayFail)
    {
        if (paused.Count == 0)
            return "idle";

        var next = workload.Pick(paused);
        var fault = mayFail && random.NextDouble() < faultRate ? workload.Pick("crash", "drop", "drop", "restart") : "";
        Referee.Count($"{fault} {next.Point}");
        paused.Remove(next);
        if (fault == "crash" && nodes.FindIndex(node => node.Store == next.Session.Owner) is >= 0 and var index)
        {
            // It never goes on. Its next call to the store, from wherever it waits, finds it dead.
            Referee.Forget(next.Session.Owner);
            nodes[index] = StartNode();
            next.Session.Close();
            return $"crash {next.Point}";
        }

        if (fault == "restart" && foreignReservation is null)
        {
            database.LoseUnflushed();
            ledgerLock.Sessions.ToList().ForEach(session => session.Close());
        }

        if (fault != "")
            next.Session.Close();

        next.Resume.SetResult();
        return $"{fault} {next.Point}";
    }

    // What the reservation's condition and the second validation are for: changes that the head's token misses.
    private string Intrude()
    {
        if (random.Next(3) > 0)
        {
            var candidates = database.Positions.Values.Where(position => !position.Active.IsEmpty).ToList();
            if (foreignReservation is not null || candidates is [])
                return "idle";

            var position = workload.Pick(candidates);
            foreignReservation = (position.Key, database.Reserved[position.Key] = [position.Active[0].Id]);
            return $"intruder reserves {position.Key}";
        }

        var tighter = Policy.Capped(new(database.Account(Workload.Target).Policy.Floor.Units / 4));
        var change = random.Next(3) == 0
            ? new ChangeAccount(new(Workload.Target), AccountAction.Freeze)
            : new ChangeAccount(new(Workload.Target), AccountAction.Update, new(tighter));

        Intrude(change, draft => AccountRules.Change(change, draft));
        return $"intruder: {change}";
    }

    private void Intrude(WriteRequest request, Func<LedgerDraft, Decision> decide)
    {
        var draft = new LedgerDraft(LedgerFeatures.Default, database.Head, new Facts(), Now);
        request.Want(draft.Facts);
        database.Load(draft.Facts);
        draft.Append(decide(draft).Event!);
        database.Write(draft.Head, draft.Changes);
        Referee.NoteIntrusion(request, Now);
    }

    private string ReleaseForeignReservation()
    {
        if (foreignReservation is var (position, _))
            database.ReleaseDurably(position);

        foreignReservation = null;
        return "intruder releases";
    }

    private (MemoryStore Store, LedgerWriter Writer) StartNode()
    {
        var store = new MemoryStore(database, ledgerLock, (session, point) =>
        {
            paused.Add((session, point, new()));
            return paused[^1].Resume.Task;
        });

        var services = new WriterServices(clock, this, random.NextDouble)
        {
            Start = work => work(),
            Cache = new AccountCache(budgetBytes: workload.Pick(4_000, 1 << 20)),
        };

        return (store, new LedgerWriter(store, services));
    }

    private void AssertReplayGivesTheSameLedger()
    {
        var replay = new LedgerDraft(LedgerFeatures.Default, Head.Empty, new Facts(), Now);
        foreach (var entry in database.Log)
        {
            for (Projection.Want(entry, replay.Facts); replay.Facts.IsWanting; Projection.Want(entry, replay.Facts))
                replay.Facts.MarkRestAbsent();

            Assert.Null(HistoryRules.FindFault(entry, replay));
            replay.Replay(entry);
        }

        Assert.All(database.Positions.Values, stored =>
            Assert.Equal<Posting>(stored.Active, replay.FindPosition(stored.Key)!.Active));
    }
}
