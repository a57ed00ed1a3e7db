using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>A ledger that does not exist yet, so that a dry run need not create it.</summary>
public sealed class UnwrittenLedger : ITurnReader
{
    private UnwrittenLedger()
    {
    }

    public static async Task<Outcome> TryAsync(Write write, WriterServices services)
    {
        var now = Timestamps.Truncate(services.Clock.GetUtcNow());
        var draft = new LedgerDraft(LedgerFeatures.Default, Head.Empty, new Facts(), now);
        var planner = new WritePlanner(ImmutableHashSet<Write>.Empty, ImmutableDictionary<Write, Rejection>.Empty);
        var plan = await TurnPlan.MakeAsync(
            [new([write], SubmissionMode.DryRun)], draft, planner, new UnwrittenLedger());
        return plan.Answers().Single().Outcomes[0];
    }

    public Task LoadAsync(Facts facts)
    {
        facts.MarkRestAbsent();
        return Task.CompletedTask;
    }

    public Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
        IReadOnlyList<(int PositionId, DateTime At)> moments) =>
        Task.FromResult<IReadOnlyList<Volumes>>(new Volumes[moments.Count]);
}
