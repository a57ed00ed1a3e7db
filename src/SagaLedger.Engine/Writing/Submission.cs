using SagaLedger.Engine.Keys;
using SagaLedger.Engine.Store;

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

    /// <summary>Nothing. Refused or not, nothing is stored and no neighbour sees it.</summary>
    IndependentDryRun,
}

public static class SubmissionModes
{
    public static bool IsDryRun(this SubmissionMode mode) =>
        mode is SubmissionMode.DryRun or SubmissionMode.IndependentDryRun;

    public static bool MayBeUndone(this SubmissionMode mode) => mode == SubmissionMode.Atomic || mode.IsDryRun();

    public static bool StopsOnRefusal(this SubmissionMode mode) =>
        mode is not (SubmissionMode.Independent or SubmissionMode.IndependentDryRun);
}

/// <summary>Writes that take effect in their order and within one turn.</summary>
internal sealed class Submission(IReadOnlyList<Write> writes, SubmissionMode mode)
{
    public IReadOnlyList<Write> Writes { get; } = writes;

    public SubmissionMode Mode { get; } = mode;

    /// <summary>Set if its writes are a batch, or part of one, that may come again.</summary>
    public BatchIdentity? Batch { get; init; }

    /// <summary>
    /// The same for submissions that must not overtake each other. One turn takes them all, or they all fail.
    /// </summary>
    public object? Group { get; init; }

    public long SubmittedAt { get; } = System.Diagnostics.Stopwatch.GetTimestamp();

    public TaskCompletionSource<IReadOnlyList<Outcome>> Answer { get; } =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Whether it comes from an interrupted turn, which must be finished whole.</summary>
    public bool IsRecovered { get; init; }

    /// <summary>Whether its writes could be run in several turns.</summary>
    public bool IsDivisible => Writes.Count > 1 && !Mode.MayBeUndone();

    /// <summary>Whether an answer shows effective volumes, as Formance's do.</summary>
    public bool ShowsVolumes => Writes.Any(write => write.Request is CreateTransaction or RevertTransaction);

    public bool IsRepeatable => Mode.IsDryRun() || Writes.All(write => write.IsRepeatable);

    /// <summary>Answers with a fault. An outage says whether the writes may have taken effect all the same.</summary>
    public void Fail(Exception fault, bool mayHaveWritten = false) => Answer.TrySetException(
        fault is StoreUnavailableException && (mayHaveWritten || Writes.Any(write => write.MayHaveTakenEffect))
            ? FateUnknown(fault)
            : fault);

    public static StoreUnavailableException FateUnknown(Exception? cause = null) => new(
        "The database was lost while writing, so this request may or may not have taken effect. "
        + $"Requests that carry an id or an Idempotency-Key can always be sent again. {cause?.Message}".TrimEnd())
    {
        MayHaveTakenEffect = true,
    };
}
