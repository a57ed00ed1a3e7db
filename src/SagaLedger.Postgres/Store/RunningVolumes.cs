namespace SagaLedger.Postgres.Store;

/// <summary>
/// A position's volumes at a time: one lookup among its plain entries, one among the dated ones that came in order,
/// and a few sums of those that came late. The cost is the same however long or disordered its history is.
/// </summary>
internal sealed class RunningVolumes(LedgerScope scope)
{
    private static readonly Sql AnyTransaction = Sql.Raw($"{long.MaxValue}");

    /// <summary>
    /// A relation of one row: <c>input</c>, <c>output</c>, and a <c>mark</c> that is 0 before the first entry and
    /// rises with each.
    /// </summary>
    /// <param name="transaction">Of the entries at that very time, only those up to this transaction count.</param>
    /// <param name="dated">The position's column of that name, if it is at hand to save needless lookups.</param>
    public Sql UpTo(Sql position, Sql time, Sql? transaction = null, bool byInsertion = false, Sql? dated = null)
    {
        var last = transaction ?? AnyTransaction;
        var (clock, sums, late) = byInsertion
            ? (Sql.Raw("inserted_at"), Sql.Raw("inserted"), Sql.Raw("is_overtaken"))
            : (Sql.Raw("timestamp"), Sql.Raw("timely"), Sql.Raw("is_late"));
        var hasDated = dated is null ? Sql.True : $"{dated} is not null";
        var hasLate = dated is null ? Sql.True : $"{dated}[{Sql.Raw(byInsertion ? "12" : "7")}] > 0";
        return $"""
            (select coalesce(sum(input), 0) as input, coalesce(sum(output), 0) as output, coalesce(sum(mark), 0) as mark
             from (
                (select total_input - dated_input as input, total_output - dated_output as output,
                        transaction_id + 1 as mark
                 from {scope.Schema}.plain_entries
                 where ledger_id = {scope.Id} and position_id = {position}
                   and transaction_id <= {LastPlainTransaction(time, transaction)}
                 order by transaction_id desc limit 1)
                union all
                (select {sums}_input, {sums}_output, transaction_id + 1 from {scope.Schema}.dated_entries
                 where {hasDated} and ledger_id = {scope.Id} and position_id = {position} and not {late}
                   and {clock} <= {time} and ({clock}, transaction_id) <= ({time}, {last})
                 order by {clock} desc, transaction_id desc limit 1)
                union all
                (select input, output, entries
                 from {scope.Schema}.sum_late_entries({scope.Id}, {position}, {byInsertion}, {time}, {last})
                 where {hasLate} offset 0)) runs)
            """;
    }

    /// <summary>The id of the last transaction up to a time that is not dated, or null.</summary>
    public Sql LastPlainTransaction(Sql time, Sql? transaction = null) => $"""
        (select plain.transaction_id from {scope.Schema}.log plain
         where plain.ledger_id = {scope.Id} and plain.transaction_id is not null and plain.timestamp is null
           and plain.date <= {time}
           and {(transaction is null ? Sql.True : $"(plain.date < {time} or plain.transaction_id <= {transaction})")}
         order by plain.date desc limit 1)
        """;
}
