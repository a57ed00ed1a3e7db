using System.Numerics;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Queries;
using SagaLedger.Reconciliation.Matching;
using BankMatch = SagaLedger.Client.BankMatch;

namespace SagaLedger.Reconciliation.Store;

/// <summary>A line or a transaction of a match. A line's time is the start of its day.</summary>
internal readonly record struct MatchedItem(long Id, DateTime At, BigInteger Amount);

/// <summary>An account's matches, and the marks that they leave on lines and transactions.</summary>
internal sealed class BankMatchTable(BankSession session)
{
    private static readonly Sql Inserted = Sql.Raw("""
        ledger_id, account_id, asset, matched_at, matched_by, id, rule, first_at, last_at,
        line_ids, line_dates, line_amounts, transaction_ids, transaction_times, transaction_amounts
        """);

    /// <summary>Of the match <c>m</c>: who made it, or else how it was made.</summary>
    public static Sql MatchedBy { get; } = Sql.Raw(
        $"coalesce(m.matched_by, replace(m.rule, '{MatchRules.Opening}', '{MatchRules.Hand}'))");

    private Sql Table => $"{session.Schema}.bank_matches";

    private Sql Marks => $"{session.Schema}.bank_matched_transactions";

    /// <summary>The id of a transaction's match, or null.</summary>
    public Sql MatchOf(Sql transaction) =>
        $"(select match_id from {Marks} where {session.IsOwn} and transaction_id = {transaction})";

    /// <summary>The standing matches that have an item before a time, and another that is not.</summary>
    public Sql Spanning(DateTime to) => $"""
        (select * from {Table} where {session.IsOwn} and last_at >= {to} and first_at < {to} and removed_at is null)
        """;

    public async Task InsertAsync(Pairing[] pairs, DateTime now)
    {
        long[] ids = [.. await session.NextIdsAsync("bank_match_ids", pairs.Length)];
        var (lines, transactions) = (pairs.Column(pair => pair.Line.Id), pairs.Column(pair => pair.Transaction.Id));
        await session.ExecuteAsync($"""
            insert into {Table} ({Inserted})
            select {session.Owner}, {now}, null, id, rule, least(day::timestamptz, at), greatest(day::timestamptz, at),
                   array[line], array[day], array[amount], array[transaction], array[at], array[amount]
            from unnest(
                {ids}, {pairs.Column(pair => pair.Rule)}, {lines}, {pairs.Column(pair => pair.Line.Date)},
                {pairs.Column(pair => pair.Line.Amount)}, {transactions},
                {pairs.Column(pair => pair.Transaction.Timestamp)}) p (id, rule, line, day, amount, transaction, at)
            """);
        await MarkAsync(lines, ids, transactions, ids);
    }

    public async Task<long> InsertAsync(
        string rule, MatchedItem[] lines, MatchedItem[] transactions, DateTime now, string? actor)
    {
        var id = (await session.NextIdsAsync("bank_match_ids", 1))[0];
        var times = lines.Concat(transactions).Column(item => item.At);

        // The opening balance comes before everything.
        var first = rule == MatchRules.Opening ? DateTime.MinValue : times.Min();
        var (lineIds, transactionIds) = (lines.Column(line => line.Id), transactions.Column(each => each.Id));
        await session.ExecuteAsync($"""
            insert into {Table} ({Inserted}) values (
                {session.Owner}, {now}, {actor}, {id}, {rule}, {first}, {times.Max()},
                {lineIds}, {lines.Column(line => DateOnly.FromDateTime(line.At))}, {lines.Column(line => line.Amount)},
                {transactionIds}, {transactions.Column(each => each.At)}, {transactions.Column(each => each.Amount)})
            """);
        await MarkAsync(lineIds, lines.Column(_ => id), transactionIds, transactions.Column(_ => id));
        return id;
    }

    /// <param name="bars">Whether they must never be made again automatically.</param>
    public async Task RemoveAsync(long[] ids, bool bars, DateTime now, string? actor)
    {
        var removed = await session.ListAsync(
            $"""
            update {Table} set removed_at = {now}, removed_by = {actor}, is_barred = {bars}
            where id = any({ids}) returning line_ids, transaction_ids
            """,
            row => (Lines: row.Get<long[]>(), Transactions: row.Get<long[]>()));

        long[] lines = [.. removed.SelectMany(match => match.Lines)];
        long[] transactions = [.. removed.SelectMany(match => match.Transactions)];
        await session.ExecuteAsync($"update {session.Schema}.bank_lines set match_id = null where id = any({lines})");
        await session.ExecuteAsync($"""
            delete from {Marks} where ctid = any(array(
                select (select ctid from {Marks} where {session.IsOwn} and transaction_id = gone)
                from unnest({transactions}) gone))
            """);
    }

    public async Task<BankMatch?> FindAsync(long id) =>
        (await ReadAsync($"(select * from {Table} where id = {id} offset 0) m where {session.IsOwn}"))
            .SingleOrDefault();

    /// <summary>Newest first, removed ones included.</summary>
    public async Task<Page<BankMatch>> ListAsync(PageRequest request)
    {
        var keyset = new Keyset<BankMatch>(
            request, descending: true, SortColumn<BankMatch>.Number("id", match => match.Id));
        return keyset.ToPage(await ReadAsync(
            $"{Table} m where {session.IsOwn} and matched_at is not null and {keyset.Beyond} {keyset.OrderAndLimit}"));
    }

    public Task<List<RemovedMatch>> ListBarredAsync() => session.ListAsync(
        $"""
        select transaction_ids, line_ids, line_dates, line_amounts,
               array(select (select 1 from {session.Schema}.bank_lines where id = line) is null
                     from unnest(line_ids) line)
        from {Table} where {session.IsOwn} and is_barred
        """,
        row =>
        {
            var (transactions, lines) = (row.Get<long[]>(), row.Get<long[]>());
            var alike = row.Get<DateOnly[]>().Zip(row.Get<BigInteger[]>());
            var isDeleted = row.Get<bool[]>();
            return new RemovedMatch(transactions, [.. lines], [.. alike.Where((_, index) => isDeleted[index])]);
        });

    /// <summary>For each match with the opening balance, the sum of its transactions from a time on.</summary>
    public Task<List<(BankMatch Match, BigInteger Sum)>> ListLateOpeningsAsync(DateTime from) => session.ListAsync(
        $"""
        select {Shown}, (select sum(amount) from unnest(transaction_times, transaction_amounts) t (at, amount)
                         where at >= {from})
        from {Spanning(from)} m where rule = {MatchRules.Opening} order by matched_at, id
        """,
        row => (Read(row), row.Units()));

    private static Sql Shown => $"""
        id, line_ids, transaction_ids, (select coalesce(sum(amount), 0) from unnest(transaction_amounts) amount),
        rule, {MatchedBy}, matched_at, removed_by, removed_at
        """;

    private static BankMatch Read(Row row) => new()
    {
        Id = row.Int64(),
        LineIds = row.Get<long[]>(),
        TransactionIds = row.Get<long[]>(),
        Amount = row.Units(),
        Rule = row.Text(),
        MatchedBy = row.Text(),
        MatchedAt = row.Date(),
        RemovedBy = row.OrNull<string>(),
        RemovedAt = row.DateOrNull(),
    };

    private Task<List<BankMatch>> ReadAsync(Sql from) => session.ListAsync($"select {Shown} from {from}", Read);

    // The account's lock keeps these from failing. Should it not, the count and the primary key refuse a second match.
    private async Task MarkAsync(long[] lines, long[] lineMatches, long[] transactions, long[] transactionMatches)
    {
        await session.ExecuteAsync($"""
            with marked as (
                update {session.Schema}.bank_lines l set match_id = p.match
                from (select match, (select ctid from {session.Schema}.bank_lines where id = line) as place
                      from unnest({lines}, {lineMatches}) p (line, match) offset 0) p
                where l.ctid = p.place and coalesce(l.match_id, 0) = 0 returning 1)
            select {session.Schema}.expect_rows(count(*), {lines.Length}) from marked
            """);
        await session.ExecuteAsync($"""
            insert into {Marks} (ledger_id, account_id, asset, transaction_id, match_id)
            select {session.Owner}, * from unnest({transactions}, {transactionMatches})
            """);
    }
}
