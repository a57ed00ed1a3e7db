using System.Text.Json;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>What is null sets no limit.</summary>
/// <param name="Period">Of a transfer's timestamp or, if it has none, of when it was accepted.</param>
public sealed record TransferFilter(
    Address? Account = null,
    TransferState? State = null,
    string? Book = null,
    Period Period = default,
    string? RefundOf = null,
    string? Reference = null);

/// <summary>
/// Lists transfers by time, newest first. Plain ones are found by their entries and the others by their terms, each in
/// the order of an index, so a page costs the same however long the history is. Run it on a snapshot.
/// </summary>
public sealed class TransferSearch
{
    public const long ScannedEntries = 1_000_000;

    private static readonly TransferState[] LoggedStates =
        [
            TransferState.Held,
            TransferState.Committed,
            TransferState.Rejected,
            TransferState.Voided,
            TransferState.Expired,
        ];

    // Captures and transfers in a book are found by their terms.
    private static readonly Sql HasNoTerms = LogSql.HasNoTerms("t");

    private readonly LedgerScope scope;
    private readonly TransferQueries transfers;

    internal TransferSearch(LedgerScope scope) => (this.scope, transfers) = (scope, new(scope));

    public async Task<Page<Transfer>> ListAsync(TransferFilter filter, PageRequest request)
    {
        if (filter.State == TransferState.Reserved)
            return TransferQueries.PageOf(
                (await transfers.ListReservedAsync()).FindAll(saga => Matches(saga, filter)), request);

        var keyset = new Keyset<Found>(
            request,
            descending: true,
            SortColumn<Found>.Date("time", found => found.Time),
            SortColumn<Found>.Number("place", found => found.Place));

        if (filter.Reference is { } reference)
        {
            // Few transfers share a reference, so the rest of the filter needs no index.
            var named = await LoadAsync(keyset.ToPage(await scope.ListAsync(ByReference(reference, keyset), Read)));
            return named.With<Transfer>([.. named.Items.Where(transfer => Matches(transfer, filter))]);
        }

        var found = await scope.ListAsync(ByTerms(filter, keyset), Read);
        if (filter is { State: null or TransferState.Committed, Book: null or Book.DefaultName, RefundOf: null })
        {
            // Beyond a full page of the others, there is no need to look.
            var period = found.Count <= request.Size ? filter.Period
                : keyset.ScansDown ? filter.Period with { From = found[^1].Time }
                : filter.Period with { To = found[^1].Time };

            found.AddRange(await scope.ListAsync(Plain(filter.Account, period, keyset), Read));
            var direction = keyset.ScansDown ? -1 : 1;
            found.Sort((left, right) => direction * (left.Time, left.Place).CompareTo((right.Time, right.Place)));
        }

        return await LoadAsync(keyset.ToPage(found));
    }

    /// <summary>
    /// Finds the transfers whose id or reference begins with a text, or that have it as a metadata value, newest first.
    /// A hold is listed for each of its captures that matches.
    /// An index for that would slow every write, so it reads the log, and one page covers a bounded stretch of it.
    /// </summary>
    public async Task<Page<Transfer>> ScanAsync(string text, PageRequest request)
    {
        var last = (await transfers.ReadHeadAsync()).Head.LastLogId;
        var edge = Amount.TryParseWhole(request.From?.Key.FirstOrDefault() ?? "")?.AsInt64();
        var below = Math.Clamp(edge ?? long.MaxValue, 0, last + 1);
        var terms = LogSql.TermsOf("t");
        var found = await scope.ListAsync(
            $"""
            select t.date, t.id, t.id from {scope.Schema}.log t
            where t.ledger_id = {scope.Id} and t.id < {below} and t.id >= {below - ScannedEntries}
              and (starts_with(t.key, {text}) and {LogSql.HoldOf("t")} is null or starts_with(t.reference, {text})
                   or nullif(coalesce(t.current_metadata, t.metadata), '{Sql.Raw("{}")}') @? {HasValue(text)}::jsonpath
                   or t.transaction_id is null and (starts_with({terms} ->> 'reference', {text})
                                                    or ({terms} -> 'metadata')::jsonb @? {HasValue(text)}::jsonpath))
              and (t.transaction_id is not null or {LogSql.BeginsTransfer("t")})
            order by t.id desc limit {request.Size}
            """,
            Read);
        var reached = found.Count == request.Size ? found[^1].LogId : below - ScannedEntries;
        return await LoadAsync(new(found, Previous: null, Next: reached > 1 ? new([$"{reached}"], false) : null));

        static string HasValue(string value) => $"$.* ? (@ == \"{JsonEncodedText.Encode(value)}\")";
    }

    private async Task<Page<Transfer>> LoadAsync(Page<Found> page)
    {
        var entries = await LogQueries.ListAsync(
            scope, $"l.id = any({page.Items.Select(item => item.LogId).ToArray()})");
        var byLogId = entries.Select(entry => entry.Id).Zip(await transfers.TransfersOfAsync(entries)).ToDictionary();
        return page.Select(item => byLogId[item.LogId]!);
    }

    private static Found Read(Row row) => new(row.Date(), row.Int64(), row.Int64());

    private static bool Matches(Transfer saga, TransferFilter filter) =>
        (filter.Account is null
            || PositionKey.Of(saga.Terms.Movements).Any(position => position.Address == filter.Account))
        && (filter.State ?? saga.State) == saga.State
        && (filter.Reference is null || filter.Reference == saga.Terms.Reference)
        && (filter.Book is null || filter.Book == (saga.Terms.Book ?? Book.DefaultName))
        && (saga.Terms.Timestamp ?? saga.Since) is var time && !(time < filter.Period.From)
        && !(time > filter.Period.To);

    private Sql ByReference(string reference, Keyset<Found> keyset) => $"""
        select time, place, place from (
            select t.date as time, t.id as place from {scope.Schema}.log t
            where t.ledger_id = {scope.Id} and t.reference = {reference} and {LogSql.BeginsTransfer("t")}
            union
            select t.date, t.id from {scope.Schema}.holds h
            join {scope.Schema}.log t on t.ledger_id = h.ledger_id and t.id = h.log_id
            where h.ledger_id = {scope.Id} and h.reference = {reference}
            union
            select t.date, t.id from {scope.Schema}.log t
            where t.ledger_id = {scope.Id} and {LogSql.RejectsTransfer("t")}
              and {LogSql.TermsOf("t")} ->> 'reference' = {reference}) named
        where {keyset.Beyond} {keyset.OrderAndLimit}
        """;

    private Sql ByTerms(TransferFilter filter, Keyset<Found> keyset)
    {
        var isUnbooked = filter.Book == Book.DefaultName;
        var term = filter.RefundOf is { } original
            ? TransferTerm.OfRefunds(original)
            : TransferTerm.Of(filter.Account, isUnbooked ? null : filter.Book);

        var states = Array.ConvertAll(filter.State is { } only ? [only] : LoggedStates, state => state.ToString());
        return $"""
            select time, place, log_id from unnest({states}) wanted cross join lateral (
                select * from {scope.Schema}.transfer_terms
                where ledger_id = {scope.Id} and term = {term} and state = wanted and not (is_booked and {isUnbooked})
                  and {TransactionSearch.Within($"time", filter.Period)} and {keyset.Beyond}
                {keyset.OrderAndLimit}) page
            {keyset.OrderAndLimit}
            """;
    }

    private Sql Plain(Address? account, Period period, Keyset<Found> keyset)
    {
        if (account is not { Text: var address })
        {
            return $"""
                ({Scan($"t.date", TransactionSql.IsPlain)} {keyset.OrderAndLimitOn($"t.date")})
                union all
                ({Scan($"t.timestamp", $"t.timestamp is not null")} {keyset.OrderAndLimit})
                """;
        }

        return $"""
            select time, place,
                   (select id from {scope.Schema}.log where ledger_id = {scope.Id} and transaction_id = place)
            from (select distinct page.timestamp as time, page.transaction_id as place
                  from {scope.Schema}.account_positions p
                  cross join lateral ({new EntriesByTime(scope).Of($"p.id", period, keyset, HasNoTerms)}) page
                  where p.ledger_id = {scope.Id} and p.address = {address}
                  {keyset.OrderAndLimit}) found
            """;

        Sql Scan(Sql time, Sql kind) => $"""
            select {time} as time, t.transaction_id as place, t.id from {scope.Schema}.log t
            where t.ledger_id = {scope.Id} and {kind} and {HasNoTerms} and {TransactionSearch.Within(time, period)}
              and {keyset.BeyondOn(time, $"t.transaction_id")}
            """;
    }

    private sealed record Found(DateTime Time, long Place, long LogId);
}
