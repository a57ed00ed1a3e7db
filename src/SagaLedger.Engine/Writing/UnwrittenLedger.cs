using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>A ledger that does not exist yet, so that a dry run need not create it.</summary>
public sealed class UnwrittenLedger : IFactSource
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
            [new([write], SubmissionMode.DryRun)], draft, planner, new WithoutVolumes(new UnwrittenLedger()));
        return plan.Answers().Single().Outcomes[0];
    }

    public Task LoadAsync(Facts facts)
    {
        facts.MarkRestAbsent();
        return Task.CompletedTask;
    }
}
