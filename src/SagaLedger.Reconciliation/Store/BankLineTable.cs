using System.Numerics;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Queries;
using SagaLedger.Reconciliation.Statements;
using BankLine = SagaLedger.Client.BankLine;
using BankLineStatus = SagaLedger.Client.BankLineStatus;

namespace SagaLedger.Reconciliation.Store;

/// <summary>An account's bank lines.</summary>
internal sealed class BankLineTable(BankSession session)
{
    private static readonly Sql Words = Sql.Raw("coalesce(l.all_refs, l.refs), coalesce(l.all_text, l.text)");

    private Sql Table => $"{session.Schema}.bank_lines";

    public Task InsertAsync(Sighting[] lines) => session.ExecuteAsync($"""
        insert into {Table} (ledger_id, account_id, asset, id, date, amount, format, refs, text)
        select {session.Owner}, id, date, amount, format, array(select json_array_elements_text(refs::json)), text
        from unnest(
            {lines.Column(seen => seen.LineId)}, {lines.Column(seen => seen.Line.Date)},
            {lines.Column(seen => seen.Line.Amount)}, {lines.Column(seen => seen.Format)},
            {lines.Column(seen => seen.Line.ReferencesAsJson())}, {lines.Column(seen => seen.Line.Text)})
            added (id, date, amount, format, refs, text)
        """);

    /// <summary>Sets the words that the lines show. A line that shows them already is not written.</summary>
    /// <returns>Those of the changed lines that were matched by their amount.</returns>
    public Task<List<long>> RewordAsync((long Id, Files.FileLine Words)[] lines) => session.ListAsync(
        $"""
        with changed as (
            update {Table} l set all_refs = w.refs, all_text = w.text
            from (select (select ctid from {Table} where id = line) as place,
                         array(select json_array_elements_text(refs::json)) as refs, text
                  from unnest(
                      {lines.Column(line => line.Id)}, {lines.Column(line => line.Words.ReferencesAsJson())},
                      {lines.Column(line => line.Words.Text)}) given (line, refs, text) offset 0) w
            where l.ctid = w.place and ({Words}) is distinct from (w.refs, w.text)
            returning l.id, l.match_id)
        select id from changed
        where (select rule from {session.Schema}.bank_matches where id = match_id) = {Matching.MatchRules.Amount}
        """,
        row => row.Int64());

    /// <summary>Oldest first, and without candidates.</summary>
    public async Task<Page<BankLine>> ListAsync(BankLineStatus? status, PageRequest request)
    {
        var keyset = new Keyset<BankLine>(
            request,
            descending: false,
            BankColumns.SortByDay<BankLine>("l.date", line => line.Date),
            SortColumn<BankLine>.Number("l.id", line => line.Id));
        var hasStatus = Sql.Raw(status switch
        {
            BankLineStatus.Open => "match_id is null",
            BankLineStatus.Matched => "date is not null and match_id is not null",
            _ => "date is not null",
        });

        var order = keyset.OrderAndLimit;
        return keyset.ToPage(await ReadAsync(
            $"(select * from {Table} l where {session.IsOwn} and {hasStatus} and {keyset.Beyond} {order})", order));
    }

    /// <summary>Those of the lines that the account has, oldest first, and without candidates.</summary>
    public Task<List<BankLine>> FindAsync(long[] ids) => ReadAsync(Among(ids), $"order by l.date, l.id");

    /// <summary>The same, with only what a match needs to know.</summary>
    public Task<List<(MatchedItem Item, long? MatchId)>> FindItemsAsync(long[] ids) => session.ListAsync(
        $"select id, date, amount, match_id from {Among(ids)} l order by id",
        row => (new MatchedItem(row.Int64(), row.Day().Midnight(), row.Units()), row.Optional<long>()));

    public async Task<long> CountOpenAsync() => (await session.ListAsync(
        $"select count(*) from {Table} where {session.IsOwn} and match_id is null", row => row.Int64()))[0];

    /// <summary>The sum of the lines from one day until another, which is left out.</summary>
    public async Task<BigInteger> SumAsync(DateOnly from, DateOnly to) => (await session.ListAsync(
        $"select coalesce(sum(amount), 0) from {Table} where {session.IsOwn} and date >= {from} and date < {to}",
        row => row.Units()))[0];

    /// <summary>The lines before a day that have no match, or whose match is complete only later.</summary>
    /// <param name="to">The time that the day stands for.</param>
    public async Task<Client.OpenItems<long>> ListOpenAsync(DateOnly before, DateTime to, int offset, int size) =>
        (await session.ListAsync(
            $"""
            with open as materialized (
                select id, date, amount from {Table} where {session.IsOwn} and match_id is null
                union all
                select l.* from {session.Matches.Spanning(to)} m, unnest(line_ids, line_dates, line_amounts) l)
            select count(*), coalesce(sum(amount), 0),
                   array(select id from open where date < {before} order by date, id offset {offset} limit {size})
            from open where date < {before}
            """,
            row => new Client.OpenItems<long>(row.Int64(), row.Units(), row.Get<long[]>())))[0];

    /// <returns>The matches that the lines had.</returns>
    public async Task<long[]> DeleteAsync(long[] ids)
    {
        var matches = await session.ListAsync(
            $"delete from {Table} where id = any({ids}) returning match_id", row => row.Optional<long>());
        return [.. matches.OfType<long>().Distinct()];
    }

    private Sql Among(long[] ids) => $"""
        (select l.* from unnest({ids}) wanted cross join lateral (select * from {Table} where id = wanted offset 0) l
         where {session.IsOwn})
        """;

    private Task<List<BankLine>> ReadAsync(Sql lines, Sql order) => session.ListAsync(
        $"""
        select l.id, l.date, l.amount, {Words}, l.match_id, m.transaction_ids, {BankMatchTable.MatchedBy}
        from {lines} l
        left join lateral (select * from {session.Schema}.bank_matches where id = l.match_id offset 0) m on true
        {order}
        """,
        row => new BankLine
        {
            Id = row.Int64(),
            Date = row.Day(),
            Amount = row.Units(),
            References = row.Get<string[]>(),
            Text = row.Text(),
            MatchId = row.Optional<long>(),
            TransactionIds = row.OrNull<long[]>() ?? [],
            MatchedBy = row.OrNull<string>(),
        });
}
