namespace SagaLedger.Postgres.Store;

/// <summary>
/// One way to find a hold, a refusal, a refund or a transfer in a book. A plain transfer is found by its entries, and
/// has none.
/// </summary>
/// <param name="Place">Orders it among the transfers of its time.</param>
internal sealed record TransferTerm(
    string Term, long Place, long LogId, DateTime Time, bool IsBooked, TransferState State)
{
    public static string Of(Address? account, string? book) => book is null ? $"{account}" : $"{account}#{book}";

    public static string OfRefunds(string original) => $"<{original}";

    public static IEnumerable<TransferTerm> Of(Hold hold) =>
        Of(hold.Placement.Terms, PlaceOf(hold.LogId), hold.LogId, hold.PlacedAt, hold.State);

    /// <summary>The terms of a transfer that one entry begins and ends.</summary>
    public static IEnumerable<TransferTerm> Of(LogEntry entry)
    {
        if (entry.Event is not (TransferRejected or NewTransaction { Origin: { Hold: null } }))
            return [];

        var (_, state, date, terms) = Transfer.Of(entry)!;
        var place = (entry.Event as TransactionEvent)?.Transaction.Id ?? PlaceOf(entry.Id);
        var own = state == TransferState.Committed && terms.Book is null ? [] : Of(terms, place, entry.Id, date, state);
        return terms.RefundOf is { } original
            ? own.Prepend(new(OfRefunds(original), place, entry.Id, terms.Timestamp ?? date, IsBooked: false, state))
            : own;
    }

    // Below every transaction's id.
    private static long PlaceOf(long logId) => logId - (1L << 62) - 1;

    private static IEnumerable<TransferTerm> Of(
        TransferTerms terms, long place, long logId, DateTime date, TransferState state) =>
        from account in PositionKey.Of(terms.Movements).Select(position => (Address?)position.Address).Append(null)
            .Distinct()
        from book in new[] { null, terms.Book }.Distinct()
        select new TransferTerm(
            Of(account, book), place, logId, terms.Timestamp ?? date, terms.Book is not null, state);
}
