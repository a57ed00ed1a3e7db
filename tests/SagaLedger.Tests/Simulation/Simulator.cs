using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace SagaLedger.Tests.Simulation;

/// <summary>
/// Runs the real writers, state machine, convoys and recovery on one thread. Every store call pauses before and after,
/// and a seed decides who goes on next, what time it is, and what fails. So one seed is always the same run.
/// </summary>
internal sealed class Simulator : ILogger
{
    private const int Steps = 500;

    private readonly Random random;
    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero));
    private readonly SimulatedLedger[] ledgers;
    private readonly List<(MemorySession Session, string Point, TaskCompletionSource Resume)> paused = [];
    private readonly List<SimulatedNode> nodes = [];
    private readonly List<Task> operations = [];
    private readonly double faultRate;
    private readonly bool hasIntruder;
    private Exception? bug;

    public Simulator(int seed)
    {
        random = new(seed);
        ledgers = [.. Enumerable.Range(1, Pick(1, 1, 2, 3)).Select(id => new SimulatedLedger(id, random, clock, Seen))];
        (faultRate, hasIntruder) = (Pick(0, 0.02, 0.05, 0.15), random.Next(3) == 0);
        nodes.AddRange(Enumerable.Range(0, random.Next(1, 4)).Select(_ => StartNode()));
    }

    /// <summary>How often each kind of outcome and fault was seen, to show that a run was not idle.</summary>
    public Dictionary<string, int> Seen { get; } = [];

    /// <summary>What happened at each step.</summary>
    public List<string> Trace { get; } = [];

    public void Run()
    {
        for (var step = 0; step < Steps; step++)
            Step(Disturb);

        // Once the faults end, every caller gets an answer, and recovery leaves nothing reserved.
        Array.ForEach(ledgers, ledger => ledger.Repair());
        Drain();
        operations.AddRange(nodes[0].Writers.Values.Select(writer => writer.RecoverAsync()));
        Drain();
        foreach (var ledger in ledgers)
        {
            Assert.False(ledger.Database.HasTurnInFlight, "Something stays reserved.");
            ledger.Referee.AssertAbortsAreFinal();
            ledger.AssertReplayGivesTheSameLedger();
        }

        if (nodes.Exists(node => node.Gate.SharedSessions > 0))
            Count("convoy");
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
        var message = formatter(state, exception);
        var isGivenUp = logLevel == LogLevel.Error && message.Contains("Recovery has failed", StringComparison.Ordinal);
        if (logLevel == LogLevel.Error && !isGivenUp)
            bug ??= exception ?? new InvalidOperationException(message);

        Count(isGivenUp ? "given up" : "recovered");
    }

    private void Count(string what) => Seen[what] = Seen.GetValueOrDefault(what) + 1;

    private T Pick<T>(params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private void Step(Func<string> action)
    {
        clock.Advance(TimeSpan.FromMilliseconds(random.Next(40) == 0 ? random.Next(2_000) : random.Next(1, 5)));
        Array.ForEach(ledgers, ledger => ledger.Check());
        Trace.Add($"{action()}, logs at {string.Join(' ', ledgers.Select(ledger => ledger.Database.Head.LastLogId))}");

        Assert.True(bug is null, $"A turn failed with {bug}");
        Array.ForEach(ledgers, ledger => ledger.Check());
    }

    private void Drain()
    {
        for (var step = 0; IsBusy(); step++)
        {
            Assert.True(step < 10_000, "The writers make no progress.");
            Step(() => Resume(mayFail: false));
        }

        Assert.All(operations, work =>
            Assert.True(work.Exception?.InnerException is null or StoreUnavailableException, $"{work.Exception}"));

        bool IsBusy() => paused.Count > 0
            || ledgers.Any(ledger => ledger.Referee.IsAwaiting)
            || !operations.TrueForAll(work => work.IsCompleted);
    }

    private string Disturb() => random.Next(100) switch
    {
        < 18 => Submit(Pick(ledgers)),
        < 20 => Operate(Pick(ledgers)),
        < 23 when hasIntruder => Pick(ledgers).Intrude(),
        < 30 when hasIntruder => Pick(ledgers).Repair(),
        < 31 when faultRate > 0 => TimeOutIdleHolder(Pick(ledgers)),
        _ => Resume(mayFail: true),
    };

    private string Submit(SimulatedLedger ledger)
    {
        var (node, (writes, mode)) = (Pick(nodes), ledger.Workload.Next());
        ledger.Referee.Expect(
            node, writes, mode, clock.GetUtcNow().UtcDateTime, () => node.Writers[ledger].SubmitAsync(writes, mode));
        var names = writes.Select(write => $"{write.Request.GetType().Name}:{write.Key}");
        return $"submit to {ledger.Database.Ledger.Name} {mode} {string.Join(' ', names)}";
    }

    // An operator's command has a writer of its own.
    private string Operate(SimulatedLedger ledger)
    {
        var sagas = ledger.Database.ReadHead().InFlight?.Named() ?? [];
        var keyed = sagas.Where(saga => saga.Recorded.Write.Key is not null).Select(saga => saga.Id).ToList();
        var abortId = keyed is not [] && random.Next(2) == 0 ? Pick(keyed) : null;
        if (abortId is not null)
            ledger.Referee.Aborted.Add(abortId);

        var dryRun = random.Next(5) == 0;
        var recovery = StartNode().Writers[ledger].RecoverAsync(abortId, dryRun);
        operations.Add(recovery);
        if (!dryRun)
            ledger.Referee.Recoveries.Add((recovery, abortId));

        return $"operator recovers, aborting {abortId ?? "nothing"}";
    }

    // The database ends the session of a writer that hangs. Others go on, and it wakes later, knowing nothing.
    private string TimeOutIdleHolder(SimulatedLedger ledger)
    {
        if (ledger.Database.Lock.Sessions.FirstOrDefault() is not { } holder)
            return "idle";

        Count("idle time-out");
        holder.Close();
        return "idle time-out";
    }

    private string Resume(bool mayFail)
    {
        if (paused.Count == 0)
            return "idle";

        var next = Pick(paused);
        var fault = mayFail && random.NextDouble() < faultRate ? Pick("crash", "drop", "drop", "restart") : "";
        Count($"{fault} {next.Point}");
        paused.Remove(next);
        if (fault == "crash" && nodes.Find(node => node.Gate == next.Session.Owner) is { } dead)
        {
            Kill(dead);
            next.Session.Close();
            return $"crash {next.Point}";
        }

        if (fault == "restart")
        {
            Array.ForEach(ledgers, ledger => ledger.Database.LoseUnflushed());
            ledgers.SelectMany(ledger => ledger.Database.Lock.Sessions).ToList().ForEach(session => session.Close());
        }

        if (fault != "")
            next.Session.Close();

        next.Resume.SetResult();
        return $"{fault} {next.Point}";
    }

    // It never goes on, and its callers never hear from it.
    private void Kill(SimulatedNode dead)
    {
        dead.IsDead = true;
        nodes[nodes.IndexOf(dead)] = StartNode();
        paused.RemoveAll(waiting => waiting.Session.Owner == dead.Gate);
        foreach (var ledger in ledgers)
        {
            ledger.Referee.Forget(dead);
            foreach (var session in ledger.Database.Lock.Sessions.Where(session => session.Owner == dead.Gate).ToList())
                session.Close();
        }
    }

    private SimulatedNode StartNode()
    {
        var node = new SimulatedNode();
        node.Gate = new((session, point) =>
        {
            var resume = new TaskCompletionSource();
            if (node.IsDead)
                session.Close();
            else
                paused.Add((session, point, resume));

            return resume.Task;
        });
        var services = new WriterServices(clock, this, random.NextDouble)
        {
            Start = work => work(),
            Cache = new AccountCache(budgetBytes: Pick(8_000, 1 << 20, 1 << 20)),
            Crowd = Pick(1, 1, 4),
        };
        foreach (var ledger in ledgers)
            node.Writers[ledger] = new(node.Gate.StoreOf(ledger.Database), services);

        return node;
    }

    private sealed class SimulatedNode
    {
        public MemoryGate Gate { get; set; } = null!;

        public Dictionary<SimulatedLedger, LedgerWriter> Writers { get; } = [];

        public bool IsDead { get; set; }
    }
}
