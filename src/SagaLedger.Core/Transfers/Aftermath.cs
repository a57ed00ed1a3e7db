namespace SagaLedger.Core.Transfers;

/// <summary>
/// What has happened to a transfer's transactions since they were committed. Answers, events and reads all add it to a
/// transfer in this one way, so they agree.
/// </summary>
/// <param name="Refunds">The sum of the transfer's refunds; null if it has none.</param>
/// <param name="Edits">The metadata of each transaction whose metadata was edited, oldest transaction first.</param>
public sealed record Aftermath(Amount[]? Refunds, IReadOnlySet<long> Reverted, IReadOnlyList<Metadata> Edits)
{
    /// <summary>Whether the last of the edits is that of the latest transaction.</summary>
    private bool IsLatestEdited { get; init; }

    public static void Want(string? transferId, IEnumerable<long> transactionIds, Facts facts)
    {
        foreach (var id in transactionIds)
        {
            facts.Reverted.Want(id);
            facts.EditedMetadata.Want(id);
            if (transferId is not null)
                facts.Refunds.Want(transferId);
        }
    }

    /// <returns>Null if nothing has happened.</returns>
    public static Aftermath? Of(string? transferId, IEnumerable<long> transactionIds, Facts facts)
    {
        if (!transactionIds.Any())
            return null;

        var aftermath = new Aftermath(
            transferId is null ? null : facts.Refunds[transferId],
            transactionIds.Where(id => facts.Reverted[id]).ToHashSet(),
            [.. transactionIds.Select(id => facts.EditedMetadata[id]).OfType<Metadata>()])
        {
            IsLatestEdited = facts.EditedMetadata[transactionIds.Last()] is not null,
        };
        return aftermath is (null, { Count: 0 }, []) ? null : aftermath;
    }

    public Transfer ApplyTo(Transfer transfer)
    {
        // A key that was deleted from any capture is gone from its hold, since it may have been personal data.
        var sent = transfer.Terms.Metadata;
        var deleted = sent.Keys.Where(key => Edits.Any(edited => !edited.ContainsKey(key))).ToList();
        var metadata = Edits.Aggregate(sent, (merged, edited) => merged.With(edited)).Without(deleted);

        var returned = RefundRules.ReturnedOf(transfer, Refunds, Reverted.Contains);
        return transfer with
        {
            Terms = transfer.Terms with { Metadata = metadata },
            CaptureMetadata = (IsLatestEdited ? Edits[^1] : transfer.CaptureMetadata)?.Without(deleted),
            RefundedAmounts = returned.AreZero() ? null : returned,
        };
    }

    /// <summary>Spares the answer to a new capture a look at the store.</summary>
    internal static void NoteNoneYet(Hold captured, Transaction capture, Facts facts)
    {
        (facts.Reverted[capture.Id], facts.EditedMetadata[capture.Id]) = (false, null);
        facts.FirstMetadata[capture.Id] = capture.Metadata;
        if (captured.TransactionIds.First() == capture.Id)
            facts.Refunds[captured.Id] = null;
    }
}
