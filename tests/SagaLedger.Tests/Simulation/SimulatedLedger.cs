namespace SagaLedger.Tests.Simulation;

/// <summary>
/// One ledger of a simulation: its rows, its requests, its referee, and someone who writes past its writers.
/// </summary>
internal sealed class SimulatedLedger
{
    private readonly Random random;
    private readonly TimeProvider clock;
    private Position? tampered;

    public SimulatedLedger(int id, Random random, TimeProvider clock, Dictionary<string, int> seen)
    {
        var model = new NaiveLedger();
        (this.random, this.clock, Database) = (random, clock, new(id));
        (Workload, Referee) = (new(random, Database, model), new(Database, model, seen));
        foreach (var opening in Workload.Openings)
            Intrude(opening, draft => AccountRules.Open(opening, draft));
    }

    public MemoryDatabase Database { get; }

    public Workload Workload { get; }

    public Referee Referee { get; }

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    public void Check()
    {
        Referee.Check(Now);
        Assert.False(Database.HasLostReservation, "A reserved turn was neither committed nor released.");
        Assert.True(
            tampered is null || ReferenceEquals(tampered, Database.Positions[tampered.Key]),
            "A writer replaced postings that were not the ones it had read.");
    }

    // What the finalization's condition and the second validation are for: changes that the head's token misses.
    public string Intrude()
    {
        if (!Database.Lock.IsFree || Database.HasTurnInFlight)
            return "idle";

        if (random.Next(3) > 0)
        {
            tampered = Database.Positions.Count == 0 ? null : Workload.Pick([.. Database.Positions.Values]);
            return $"intruder alters {Database.Tampered = tampered?.Key}";
        }

        var tighter = Policy.Capped(new(Database.Account(Workload.Target).Policy.Floor.Units / 4));
        var change = random.Next(3) == 0
            ? new ChangeAccount(new(Workload.Target), AccountAction.Freeze)
            : new ChangeAccount(new(Workload.Target), AccountAction.Update, new(tighter));
        Intrude(change, draft => AccountRules.Change(change, draft));
        return $"intruder: {change}";
    }

    public string Repair()
    {
        (tampered, Database.Tampered) = (null, null);
        return "postings are repaired";
    }

    public void AssertReplayGivesTheSameLedger()
    {
        var replay = new LedgerDraft(LedgerFeatures.Default, Head.Empty, new Facts(), Now);
        foreach (var entry in Database.Log)
        {
            for (Projection.Want(entry, replay.Facts); replay.Facts.IsWanting; Projection.Want(entry, replay.Facts))
                replay.Facts.MarkRestAbsent();

            Assert.Null(HistoryRules.FindFault(entry, replay));
            replay.Replay(entry);
        }

        Assert.All(Database.Positions.Values, stored =>
            Assert.Equal<Posting>(stored.Active, replay.FindPosition(stored.Key)!.Active));
    }

    private void Intrude(WriteRequest request, Func<LedgerDraft, Decision> decide)
    {
        var draft = new LedgerDraft(LedgerFeatures.Default, Database.Head, new Facts(), Now);
        request.Want(draft.Facts);
        Database.Load(draft.Facts);
        draft.Append(decide(draft).Event!);
        Database.Write(draft.Head, draft.Changes);
        Referee.NoteIntrusion(request, Now);
    }
}
