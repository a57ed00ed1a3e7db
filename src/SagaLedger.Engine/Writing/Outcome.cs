using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>What became of a write. Unless it was a dry run, this is durable by the time that anyone sees it.</summary>
public sealed record Outcome
{
    /// <summary>Not tried, because an earlier write of its submission was refused.</summary>
    public static Outcome Skipped { get; } =
        new() { Rejection = new(ErrorCodes.Internal, "context canceled"), IsSkipped = true };

    public Rejection? Rejection { get; init; }

    public LogEntry? Log { get; init; }

    /// <summary>Where the state machine left the write's saga. Null if this write did not move a saga on.</summary>
    public TransferState? State { get; init; }

    /// <summary>The same request was answered before, and nothing has changed now.</summary>
    public bool IsReplay { get; init; }

    /// <summary>It succeeded, but was thrown away with its atomic submission, or as a dry run.</summary>
    public bool IsUndone { get; init; }

    /// <summary>It was not tried, and never will be.</summary>
    public bool IsSkipped { get; init; }

    /// <summary>A fault struck while it was written. It may have taken effect, or recovery may yet commit it.</summary>
    public bool IsUnknown { get; init; }

    /// <summary>The hold that was placed or settled, as it now stands.</summary>
    public Hold? Hold { get; init; }

    /// <summary>What had happened to the transfer's transactions by the time of this write.</summary>
    public Aftermath? Aftermath { get; init; }

    /// <summary>That of the hold's latest capture as it was committed, or of the transaction that was edited.</summary>
    public Metadata? TransactionMetadata { get; init; }

    /// <summary>A new transaction's entries. A replay has none.</summary>
    public IReadOnlyList<Entry> Entries { get; init; } = [];

    /// <summary>If they were asked for: those of its transfer's accounts, as it left them.</summary>
    public IReadOnlyList<PositionBalance>? Balances { get; init; }

    /// <summary>What a fault of its submission means for a write.</summary>
    public static Outcome Of(Exception fault) => fault is StoreUnavailableException { MayHaveTakenEffect: false }
        ? new() { Rejection = new(ErrorCodes.Internal, $"Not tried: {fault.Message}"), IsSkipped = true }
        : new() { Rejection = new(ErrorCodes.Internal, $"Its fate is unknown: {fault.Message}"), IsUnknown = true };

    public Transfer? ToTransfer()
    {
        var transfer = Hold is not null ? Transfer.Of(Hold) with { CaptureMetadata = TransactionMetadata }
            : Log is not null ? Transfer.Of(Log)
            : null;
        if (transfer is not null && State is { } reached)
            transfer = transfer with { State = reached };

        return transfer is null ? null : Aftermath?.ApplyTo(transfer) ?? transfer;
    }
}

/// <summary>An outage that struck after some of a submission's writes were done.</summary>
public sealed class PartlyWrittenException(IReadOnlyList<Outcome> outcomes, Exception outage)
    : StoreUnavailableException(outage.Message, outage)
{
    public IReadOnlyList<Outcome> Outcomes { get; } = outcomes;
}
