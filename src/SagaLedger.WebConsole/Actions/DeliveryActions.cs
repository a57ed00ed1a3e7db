using SagaLedger.Hosting.Pipelines;

namespace SagaLedger.WebConsole.Actions;

/// <summary>An action on a pipeline that is failing or stopped.</summary>
internal abstract class DeliveryAction(Visit visit) : ConsoleAction(visit)
{
    public override string Back => Visit.Links.Overview;

    public override bool HasKey => false;

    protected PipelineOperations Pipelines => Visit.Get<PipelineOperations>();

    protected async Task<(FollowerBody Pipeline, string Name)> FindAsync()
    {
        var pipeline = (await Pipelines.GetAsync(Ledger, Target)).Value
            ?? throw new MissingPageException("This ledger has no such pipeline.");
        var name = (await Pipelines.NameExportersAsync()).GetValueOrDefault(pipeline.ExporterId!.Value, "pipeline");
        return pipeline is { Enabled: true, LastError: null }
            ? throw new ImpossibleActionException($"The {name} is not failing.")
            : (pipeline, name);
    }
}

internal sealed class RetryDelivery(Visit visit) : DeliveryAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        var (pipeline, name) = await FindAsync();
        return new($"Retry the {name}?", "Retry now", $"It has {pipeline.Lag.Grouped()} log entries to deliver.")
        {
            Warning = pipeline.Enabled ? null : "It is stopped, and this starts it again.",
            Shown = $"{pipeline.Enabled}",
        };
    }

    // Starting a pipeline ends its pause after a failure.
    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var (pipeline, name) = await FindAsync();
        if (Shown != $"{pipeline.Enabled}")
            return Changed;

        return (pipeline.Enabled ? await Pipelines.StopAsync(Ledger, Target) : null)
            ?? await Pipelines.StartAsync(Ledger, Target)
            ?? new Answer<Notice>(new($"The {name} will be tried again without a pause."));
    }
}

internal sealed class SkipDelivery(Visit visit) : DeliveryAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        var (pipeline, name) = await FindAsync();
        var next = await Ledger.Views.FindLogAfterAsync(pipeline.LastLogId)
            ?? throw new ImpossibleActionException($"The {name} has nothing to deliver.");
        return new(
            $"Skip log entry {next.Id} for the {name}?",
            "Skip for good",
            $"The receiver will never get this entry, which was written {Display.Provenance(next)}.",
            $"The last error was: {pipeline.LastError ?? "none"}")
        {
            Shown = $"{next.Id}",
            Movements = Transfer.Of(next)?.Terms.Movements ?? [],
        };
    }

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context) =>
        await Pipelines.SkipAsync(Ledger, Target, Words.ParseNumber(Shown, "shown"))
        ?? new Answer<Notice>(new($"Log entry {Shown} was skipped."));
}
