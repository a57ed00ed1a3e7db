using System.Numerics;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Queries;
using SagaLedger.Postgres.Store;
using SagaLedger.Reconciliation.Matching;
using BankTransaction = SagaLedger.Client.BankTransaction;

namespace SagaLedger.Reconciliation.Store;

/// <summary>The ledger's side: what its transactions did to the account, with the bank's sign. It only reads.</summary>
internal sealed class AccountEntries(BankSession session)
{
    private readonly RunningVolumes volumes = new(session.Scope);

    private int LedgerId => session.Scope.Id;

    private Sql Log => $"{session.Schema}.log";

    private Sql IsOfPosition => $"e.ledger_id = {LedgerId} and e.position_id = {session.PositionId}";

    public async Task<BigInteger> BalanceBeforeAsync(DateTime to) => (await session.ListAsync(
        $"select output - input from {volumes.UpTo($"{session.PositionId}", $"{JustBefore(to)}")} v",
        row => row.Units()))[0];

    public async Task<long> CountLogAsync() => (await session.ListAsync(
        $"select last_log_id + 1 from {session.Schema}.ledger_heads where ledger_id = {LedgerId}",
        row => row.Int64()))[0];

    /// <summary>Passes over every reference and transfer id of the whole ledger.</summary>
    public Task AddNamesAsync(NameFilter filter) => session.ListAsync(
        $"""
        select reference, key from {Log} where ledger_id = {LedgerId} and transaction_id is not null
        union all
        select reference, transfer_id from {session.Schema}.holds where ledger_id = {LedgerId}
        """,
        row =>
        {
            filter.Add(row.OrNull<string>());
            filter.Add(row.OrNull<string>());
            return true;
        });

    /// <summary>Those of the words that are the first of some reference.</summary>
    public Task<List<string>> FindPhraseStartsAsync(string[] words) => session.ListAsync(
        $"""
        select word from unnest({words}) word
        where coalesce({FirstAfter(Log)}, {FirstAfter($"{session.Schema}.holds")}) is not null
        """,
        row => row.Text());

    /// <summary>
    /// The account's transactions that have one of the names as their reference or their transfer's id.
    /// </summary>
    public Task<List<(string Name, long Id, int Sign)>> FindNamedAsync(string[] names) => session.ListAsync(
        $"""
        select name, named.id, net.amount from unnest({names}) name
        cross join lateral (
            select transaction_id from {Log} where ledger_id = {LedgerId} and reference = name
            union all
            select transaction_id from {Log} l where {RowReader.HasKey(session.Scope, $"name")}
            union all {Captures($"transfer_id = name")} union all {Captures($"reference = name")}
            offset 0) named (id)
        cross join lateral (select {NetOf($"named.id")} as amount offset 0) net
        where net.amount is not null
        """,
        row => (row.Text(), row.Int64(), row.Units().Sign));

    /// <summary>The open transactions of a period that have one of some amounts.</summary>
    public Task<List<OpenTransaction>> ListOpenAsync(DateTime from, DateTime to, BigInteger[] amounts) =>
        session.ListAsync(
            Unmatched(from, to, $"e.output - e.input = any({amounts})", most: null),
            row => new OpenTransaction(row.Int64(), row.Date(), row.Units()));

    /// <summary>Whether some transaction before a time has no match.</summary>
    public async Task<bool> HasUnmatchedBeforeAsync(DateTime to) => await session.ListAsync(
        $"select id from ({Unmatched(DateTime.MinValue, to, Sql.True, most: 1)}) e limit 1",
        row => row.Int64()) is not [];

    /// <summary>Those of the transactions that touch the account.</summary>
    public Task<List<BankTransaction>> FindAsync(long[] ids) => session.ListAsync(
        $"""
        select wanted, coalesce(h.transfer_id, t.key), coalesce(t.reference, h.reference),
               coalesce(t.timestamp, t.date), net.amount, t.reverted_at is not null,
               case when {IsRevert} then {LogSql.RevertedBy("t")} end, {session.Matches.MatchOf($"wanted")}
        from unnest({ids}) wanted
        cross join lateral (select {NetOf($"wanted")} as amount offset 0) net
        cross join lateral (select * from {Log} where ledger_id = {LedgerId} and transaction_id = wanted offset 0) t
        left join lateral (
            select transfer_id, reference from {session.Schema}.holds
            where ledger_id = {LedgerId} and transfer_id = {LogSql.HoldOf("t")} offset 0) h on true
        where net.amount is not null
        """,
        ReadTransaction);

    /// <summary>
    /// Those of the transactions that are reverted, or that revert one that has no match. Such a pair is most likely a
    /// mistake that the bank never saw.
    /// </summary>
    public Task<List<long>> FindUndoneAsync(long[] ids) => session.ListAsync(
        $"""
        select wanted from unnest({ids}) wanted
        cross join lateral (select * from {Log} where ledger_id = {LedgerId} and transaction_id = wanted offset 0) t
        where t.reverted_at is not null
           or case when {IsRevert} then {session.Matches.MatchOf(LogSql.RevertedBy("t"))} is null end
        """,
        row => row.Int64());

    /// <summary>
    /// The transactions before a time whose match is complete only later, and those since another that have no match.
    /// </summary>
    public async Task<Client.OpenItems<long>> ListOpenAsync(DateTime since, DateTime to, int offset, int size)
    {
        var waiting = Sql.Of($"""
            select t.* from {session.Matches.Spanning(to)} m,
                 unnest(transaction_ids, transaction_times, transaction_amounts) t (id, at, amount)
            where m.rule <> {MatchRules.Opening} and t.at < {to}
            """);
        var (count, sum) = (await session.ListAsync(
            $"""
            select count(*), coalesce(sum(amount), 0)
            from (select amount from ({Unmatched(since, to, Sql.True, most: null)}) e
                  union all select amount from ({waiting}) w) open
            """,
            row => (row.Int64(), row.Units())))[0];

        return new(count, sum, count == 0 ? [] : await session.ListAsync(
            $"""
            select id from ({Unmatched(since, to, Sql.True, offset + size)} union all {waiting}) e
            order by at, id offset {offset} limit {size}
            """,
            row => row.Int64()));
    }

    private static Sql IsRevert => LogSql.TypeIs("t", LogType.RevertedTransaction);

    private static DateTime JustBefore(DateTime time) => time.Ticks == 0 ? time : time.AddMicroseconds(-1);

    private static BankTransaction ReadTransaction(Row row) => new()
    {
        TransactionId = row.Int64(),
        TransferId = row.OrNull<string>(),
        Reference = row.OrNull<string>(),
        Timestamp = row.Date(),
        Amount = row.Units(),
        Reverted = row.Boolean(),
        Reverts = row.Optional<long>(),
        MatchId = row.Optional<long>(),
    };

    // "!" is the character after the space.
    private Sql FirstAfter(Sql table) => $"""
        (select 1 from {table} where ledger_id = {LedgerId} and reference >= word || ' ' and reference < word || '!'
         order by reference limit 1)
        """;

    private Sql Captures(Sql condition) => $"""
        select coalesce((step ->> 'transactionId')::bigint, h.transaction_id)
        from (select transaction_id, steps from {session.Schema}.holds
              where ledger_id = {LedgerId} and {condition} offset 0) h
        left join lateral json_array_elements(h.steps) step on true
        """;

    /// <summary>Null if the transaction does not touch the account.</summary>
    private Sql NetOf(Sql transaction) => $"""
        coalesce(
            (select output - input from {session.Schema}.plain_entries e
             where {IsOfPosition} and e.transaction_id = {transaction}),
            (select output - input from {session.Schema}.dated_entries e
             where {IsOfPosition} and e.transaction_id = {transaction}))
        """;

    /// <summary>
    /// The <c>id</c>, <c>at</c> and <c>amount</c> of a period's entries that have no match. Entries lie in three runs,
    /// each in the order of some index.
    /// </summary>
    /// <param name="most">From each run.</param>
    private Sql Unmatched(DateTime from, DateTime to, Sql condition, int? most)
    {
        var isWanted = Sql.Of($"""
            {IsOfPosition} and e.output <> e.input and {condition}
            and {session.Matches.MatchOf($"e.transaction_id")} is null
            """);

        // Plain entries are in the order of their ids, so each bound in time becomes one on the id.
        return $"""
            (select e.transaction_id as id,
                    (select date from {Log} where ledger_id = {LedgerId} and transaction_id = e.transaction_id) as at,
                    e.output - e.input as amount
             from {session.Schema}.plain_entries e
             where {isWanted} and e.transaction_id > coalesce({volumes.LastPlainTransaction($"{JustBefore(from)}")}, -1)
               and e.transaction_id <= {volumes.LastPlainTransaction($"{JustBefore(to)}")}
             {First($"e.transaction_id")})
            union all {Dated(Sql.False)} union all {Dated(Sql.True)}
            """;

        Sql Dated(Sql isLate) => $"""
            (select e.transaction_id, e.timestamp, e.output - e.input from {session.Schema}.dated_entries e
             where {isWanted} and e.is_late = {isLate} and e.timestamp >= {from} and e.timestamp < {to}
             {First($"e.timestamp, e.transaction_id")})
            """;

        Sql First(Sql order) => most is null ? Sql.Raw("") : $"order by {order} limit {most}";
    }
}
