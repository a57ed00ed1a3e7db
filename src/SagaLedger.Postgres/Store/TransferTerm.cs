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

    public static IEnumerable<TransferTerm> Of(ChangeSet changes)
    {
        foreach (var hold in changes.Holds.Values)
        {
            foreach (var term in Of(hold.Placement.Terms, PlaceOf(hold.LogId), hold.LogId, hold.PlacedAt, hold.State))
                yield return term;
        }

        foreach (var entry in changes.Logs)
        {
            if (entry.Event is not (TransferRejected or NewTransaction { Origin: { Hold: null } }))
                continue;

            var (_, state, date, terms) = Transfer.Of(entry)!;
            var place = (entry.Event as TransactionEvent)?.Transaction.Id ?? PlaceOf(entry.Id);
            if (terms.RefundOf is { } original)
                yield return new(OfRefunds(original), place, entry.Id, terms.Timestamp ?? date, IsBooked: false, state);
            if (state == TransferState.Committed && terms.Book is null)
                continue;

            foreach (var term in Of(terms, place, entry.Id, date, state))
                yield return term;
        }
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
