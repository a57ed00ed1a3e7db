using System.Numerics;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Queries;
using SagaLedger.Reconciliation.Statements;
using BankStatement = SagaLedger.Client.BankStatement;

namespace SagaLedger.Reconciliation.Store;

/// <summary>An account's statements, and which lines each has.</summary>
internal sealed class BankStatementTable(BankSession session)
{
    private static readonly Sql Columns = Sql.Raw(
        "id, first_day, last_day, opening, closing, sum, bank_account, lines, uploaded_at, uploaded_by");

    private Sql Table => $"{session.Schema}.bank_statements";

    private Sql Links => $"{session.Schema}.bank_statement_lines";

    public static BankStatement ToContract(StatementHead head, string? account, int lines, DateTime at, string? by) =>
        new()
        {
            Id = head.Id,
            BankAccount = account,
            From = head.From,
            To = head.LastDay.AddDays(1),
            Opening = head.Opening,
            Closing = head.Closing,
            Lines = lines,
            Sum = head.Sum,
            AddsUp = head.AddsUp,
            UploadedAt = at,
            UploadedBy = by,
        };

    public Task<List<StatementHead>> ListHeadsAsync() => session.ListAsync(
        $"""
        select id, first_day, last_day, opening, closing, sum from {Table}
        where {session.IsOwn} and first_day is not null
        """,
        ReadHead);

    /// <summary>Newest first.</summary>
    public async Task<Page<BankStatement>> ListAsync(PageRequest request)
    {
        var keyset = new Keyset<BankStatement>(
            request,
            descending: true,
            BankColumns.SortByDay<BankStatement>("first_day", statement => statement.From),
            SortColumn<BankStatement>.Number("id", statement => statement.Id));
        return keyset.ToPage(await session.ListAsync(
            $"""
            select {Columns} from {Table}
            where {session.IsOwn} and first_day is not null and {keyset.Beyond} {keyset.OrderAndLimit}
            """,
            Read));
    }

    public async Task<Dictionary<Guid, BankStatement>> FindAsync(Guid[] fingerprints) => (await session.ListAsync(
        $"""
        select wanted, s.* from unnest({fingerprints}) wanted cross join lateral (
            select {Columns} from {Table} where {session.IsOwn} and fingerprint = wanted offset 0) s
        """,
        row => (row.Guid(), Read(row)))).ToDictionary();

    public async Task InsertAsync(IEnumerable<(Guid Fingerprint, BankStatement Statement)> statements)
    {
        foreach (var batch in statements.Chunk(BankColumns.BatchRows))
        {
            var rows = batch.Column(each => each.Statement);
            await session.ExecuteAsync($"""
                insert into {Table} (ledger_id, account_id, asset, fingerprint, {Columns})
                select {session.Owner}, * from unnest(
                    {batch.Column(each => each.Fingerprint)}, {rows.Column(row => row.Id)},
                    {rows.Column(row => row.From)}, {rows.Column(row => row.To.AddDays(-1))},
                    {rows.Column(row => row.Opening)}, {rows.Column(row => row.Closing)},
                    {rows.Column(row => row.Sum)}, {rows.Column(row => row.BankAccount)},
                    {rows.Column(row => row.Lines)}, {rows.Column(row => row.UploadedAt.UtcDateTime)},
                    {rows.Column(row => row.UploadedBy)})
                """);
        }
    }

    public Task LinkAsync(Sighting[] lines) => session.ExecuteAsync($"""
        insert into {Links} (statement_id, line_id, place, balance_before, format, refs, text)
        select statement, line, place, before, format,
               case when refs is not null then array(select json_array_elements_text(refs::json)) end, text
        from unnest(
            {lines.Column(seen => seen.Statement.Id)}, {lines.Column(seen => seen.LineId)},
            {lines.Column(seen => seen.Place)}, {lines.Column(seen => seen.Before)},
            {lines.Column(seen => seen.HasOwnWords ? seen.Format : null)},
            {lines.Column(seen => seen.HasOwnWords ? seen.Line.ReferencesAsJson() : null)},
            {lines.Column(seen => seen.HasOwnWords ? seen.Line.Text : null)})
            linked (statement, line, place, before, format, refs, text)
        """);

    /// <summary>Every line of some days, once for each statement that has it, in that statement's words.</summary>
    public async Task<List<Sighting>> ListSightingsAsync(DateOnly[] days, IEnumerable<StatementHead> statements)
    {
        var heads = statements.ToDictionary(head => head.Id);
        Files.FileLine? line = null;
        var lastId = 0L;

        // A line's first text is sent only with the first of its statements.
        return await session.ListAsync(
            $"""
            select l.id, s.statement_id, s.place, s.balance_before, coalesce(s.format, l.format),
                   s.refs, s.text, l.date, l.amount,
                   case when s.n = 1 then l.refs end, case when s.n = 1 then l.text end
            from unnest({days}) wanted
            cross join lateral (
                select * from {session.Schema}.bank_lines where {session.IsOwn} and date = wanted offset 0) l
            cross join lateral (select *, row_number() over () as n from {Links} where line_id = l.id offset 0) s
            """,
            row =>
            {
                var (id, head, place) = (row.Int64(), heads[row.Int64()], row.Int32());
                var (before, format) = (row.Optional<BigInteger>(), string.Intern(row.Text()));
                var (ownReferences, ownText) = (row.OrNull<string[]>(), row.OrNull<string>());
                if (id != lastId)
                    (lastId, line) = (id, new(row.Day(), row.Units(), row.Get<string[]>(), row.Text()));
                var worded = ownText is null ? line! : line! with { References = ownReferences!, Text = ownText };
                return new Sighting(head, place, id, worded, format, before) { HasOwnWords = ownText is not null };
            });
    }

    /// <summary>Those of a statement's lines that some statement words in its own way.</summary>
    public Task<List<(long Id, DateOnly Day)>> ListRewordedAsync(long id) => session.ListAsync(
        $"""
        select line_id, (select date from {session.Schema}.bank_lines where id = line_id) from {Links} own
        where statement_id = {id} and place is not null
          and (select 1 from {Links} where line_id = own.line_id and text is not null limit 1) is not null
        """,
        row => (row.Int64(), row.Day()));

    /// <summary>The names that the statements give the bank account.</summary>
    public Task<List<string>> ListBankAccountsAsync() => session.ListAsync(
        $"""
        select distinct bank_account from {Table}
        where {session.IsOwn} and first_day is not null and bank_account is not null
        """,
        row => row.Text());

    /// <returns>Null if the account has no such statement.</returns>
    public async Task<BankStatement?> DeleteAsync(long id) => (await session.ListAsync(
        $"delete from {Table} where id = {id} and {session.IsOwn} returning {Columns}", Read)).SingleOrDefault();

    /// <returns>The lines that no other statement has.</returns>
    public Task<List<long>> UnlinkAsync(long id) => session.ListAsync(
        $"""
        with gone as (delete from {Links} where statement_id = {id} and place is not null returning line_id)
        select line_id from gone
        where (select 1 from {Links} where line_id = gone.line_id and statement_id <> {id} limit 1) is null
        """,
        row => row.Int64());

    private static StatementHead ReadHead(Row row) => new(
        row.Int64(),
        row.Day(),
        row.Day(),
        row.Optional<BigInteger>(),
        row.Optional<BigInteger>(),
        row.Units());

    private static BankStatement Read(Row row) =>
        ToContract(ReadHead(row), row.OrNull<string>(), row.Int32(), row.Date(), row.OrNull<string>());
}
