namespace SagaLedger.Engine.Writing;

/// <summary>What a refusal does to the other writes of its submission.</summary>
public enum SubmissionMode
{
    /// <summary>Nothing.</summary>
    Independent,

    /// <summary>The later ones are skipped.</summary>
    StopOnRefusal,

    /// <summary>The later ones are skipped, and the earlier ones undone.</summary>
    Atomic,

    /// <summary>The later ones are skipped. Refused or not, nothing is stored and no neighbour sees it.</summary>
    DryRun,
}

/// <summary>Writes that take effect in their order and within one turn.</summary>
internal sealed class Submission(IReadOnlyList<Write> writes, SubmissionMode mode)
{
    public IReadOnlyList<Write> Writes { get; } = writes;

    public SubmissionMode Mode { get; } = mode;

    public long SubmittedAt { get; } = System.Diagnostics.Stopwatch.GetTimestamp();

    public TaskCompletionSource<IReadOnlyList<Outcome>> Answer { get; } =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool IsRepeatable => Mode == SubmissionMode.DryRun || Writes.All(write => write.IsRepeatable);
}
