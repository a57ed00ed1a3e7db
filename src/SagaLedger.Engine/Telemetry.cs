using System.Diagnostics;
using System.Diagnostics.Metrics;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine;

/// <summary>The engine's metrics and traces. With nobody listening they cost next to nothing.</summary>
public sealed class Telemetry
{
    public const string Name = "SagaLedger";

    private static readonly ActivitySource Traces = new(Name);

    private readonly BoundedLabels ledgers = new();
    private readonly Counter<long> outcomes;
    private readonly Histogram<double> duration;
    private readonly Histogram<int> turnSize;

    public Telemetry(Meter meter)
    {
        outcomes = meter.CreateCounter<long>("sagaledger.outcomes", description: "Writes that were answered, by code");
        duration = meter.CreateHistogram<double>(
            "sagaledger.write.duration", "s", "From reaching the writer to a durable answer", tags: null,
            new()
            {
                HistogramBucketBoundaries = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10],
            });
        turnSize = meter.CreateHistogram<int>(
            "sagaledger.turn.size", unit: null, "Writes committed together", tags: null,
            new() { HistogramBucketBoundaries = [1, 2, 5, 10, 25, 50, 100, 250, 500, 1_000] });
    }

    internal void Record(Ledger ledger, Answered turn)
    {
        var tag = new KeyValuePair<string, object?>("ledger", ledgers.Of(ledger.Name));
        Dictionary<string, int> codes = [];
        foreach (var (submission, answers) in turn.Answers)
        {
            var waited = Stopwatch.GetElapsedTime(submission.SubmittedAt);
            duration.Record(waited.TotalSeconds, tag);
            for (var i = 0; i < answers.Count; i++)
            {
                var code = CodeOf(answers[i]);
                codes[code] = codes.GetValueOrDefault(code) + 1;
                if (Traces.HasListeners())
                    Trace(ledger, submission.Writes[i], code, TimedStep.Now - waited, turn.Timings);
            }
        }

        turnSize.Record(codes.Values.Sum(), tag);
        foreach (var (code, count) in codes)
            outcomes.Add(count, tag, new("code", code));
    }

    internal void RecordUnavailable(Ledger ledger, int writes) =>
        outcomes.Add(writes, new("ledger", ledgers.Of(ledger.Name)), new("code", "UNAVAILABLE"));

    private static string CodeOf(Outcome outcome) => outcome switch
    {
        { IsReplay: true } => "REPLAYED",
        { IsUndone: true } => "UNDONE",
        { IsSkipped: true } => "SKIPPED",
        _ => outcome.Rejection?.Code ?? "OK",
    };

    // A turn serves many traces, so each gets its own copy of the turn's steps once it is over.
    private static void Trace(Ledger ledger, Write write, string code, DateTime start, IReadOnlyList<TimedStep> steps)
    {
        if (write.Request is ImportEntry)
            return;

        using var whole = Traces.StartActivity("write", ActivityKind.Internal, write.Trace, startTime: start);
        whole?.SetTag("sagaledger.ledger", ledger.Name)
            .SetTag("sagaledger.request", write.Request.GetType().Name)
            .SetTag("sagaledger.transfer.id", write.Key ?? (write.Request as SettleHold)?.TransferId)
            .SetTag("sagaledger.code", code);

        foreach (var step in whole is { Recorded: true } ? steps : [])
        {
            Traces.StartActivity(step.Name, ActivityKind.Internal, whole!.Context, startTime: step.Start)
                ?.SetEndTime(step.End).Stop();
        }
    }
}

internal readonly record struct TimedStep(string Name, DateTime Start, DateTime End)
{
    /// <summary>Traces are in real time, whatever clock the ledger has.</summary>
    public static DateTime Now => TimeProvider.System.GetUtcNow().UtcDateTime;

    public static TimedStep Since(DateTime start, string name) => new(name, start, Now);
}
