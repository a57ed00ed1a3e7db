namespace SagaLedger.Core.Reads;

/// <param name="State">With the version that was current at the point in time, or the first if none was yet.</param>
/// <param name="Metadata">As it had been written by then.</param>
public sealed record FoundAccount(AccountState State, Metadata Metadata, Signature? Signature);

/// <param name="Ledger">The sum of the active postings, and those that holds reserve.</param>
/// <param name="Available">The sum of the active ones.</param>
/// <param name="Incoming">What open holds would deliver.</param>
public sealed record Balance(Asset Asset, Amount Ledger, Amount Available, Amount Incoming);

public sealed record OwnedPosting(long Id, Asset Asset, Amount Value, PostingStatus Status);

/// <param name="Account">An address, or the leading segments of a group of them.</param>
public sealed record VolumesRow(string Account, Asset Asset, Volumes Volumes);

/// <summary>A position's volumes just after one transaction.</summary>
/// <param name="Effective">Null when they were not asked for.</param>
public sealed record VolumesAfter(PositionKey Position, Volumes Moved, Volumes Total, Volumes? Effective);

/// <summary>The postings that one step of a transfer consumed and created in one position.</summary>
/// <param name="IsCommit">False for what a hold reserved or released.</param>
public sealed record PostingTrail(
    long LogId, bool IsCommit, PositionKey Position, ImmutableArray<Posting> Consumed, ImmutableArray<Posting> Created);

/// <summary>The background work that one ledger is waiting for.</summary>
/// <param name="ReservedSince">When the turn in flight, if there is one, was reserved.</param>
/// <param name="NextDeadline">The earliest deadline of an open hold.</param>
/// <param name="UnpublishedLogs">How far events lag behind the log, in log ids.</param>
public sealed record Backlog(
    int LedgerId, string Ledger, DateTime? ReservedSince, DateTime? NextDeadline, long UnpublishedLogs);
