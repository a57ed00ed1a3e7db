namespace SagaLedger.Engine.Writing;

/// <summary>What became of a write. Unless it was a dry run, this is durable by the time that anyone sees it.</summary>
public sealed record Outcome
{
    /// <summary>Not tried, because an earlier write of its submission was refused.</summary>
    public static Outcome Skipped { get; } = new() { Rejection = new(ErrorCodes.Internal, "context canceled") };

    public Rejection? Rejection { get; init; }

    public LogEntry? Log { get; init; }

    /// <summary>The same request was answered before, and nothing has changed now.</summary>
    public bool IsReplay { get; init; }

    /// <summary>It succeeded, but was thrown away with its atomic submission, or as a dry run.</summary>
    public bool IsUndone { get; init; }

    /// <summary>The hold that was placed or settled, as it now stands.</summary>
    public Hold? Hold { get; init; }

    /// <summary>A new transaction's entries. A replay has none.</summary>
    public IReadOnlyList<Entry> Entries { get; init; } = [];

    public Transfer? ToTransfer() => Hold is not null ? Transfer.Of(Hold) : Log is not null ? Transfer.Of(Log) : null;
}
