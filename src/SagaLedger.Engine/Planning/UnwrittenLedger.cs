using SagaLedger.Engine.Store;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Planning;

/// <summary>A ledger that does not exist yet, so that a dry run need not create it.</summary>
public sealed class UnwrittenLedger : IFactSource
{
    private UnwrittenLedger()
    {
    }

    public static async Task<Outcome> TryAsync(Write write, WriterServices services)
    {
        var plan = await TurnPlan.MakeAsync(
            new TurnWants([new([write], SubmissionMode.DryRun)], isFirstAttempt: true),
            LedgerFeatures.Default,
            Head.Empty,
            new WithoutVolumes(new UnwrittenLedger()),
            new ReservedSagas(),
            services.Clock);
        return plan.Answers().Single().Outcomes[0];
    }

    public Task LoadAsync(Facts facts)
    {
        facts.MarkRestAbsent();
        return Task.CompletedTask;
    }
}
