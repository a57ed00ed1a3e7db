using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>
/// A page of a position's entries by timestamp. Each of its three runs is in that order in some index.
/// </summary>
internal sealed class EntriesByTime(LedgerScope scope)
{
    private readonly RunningVolumes volumes = new(scope);

    /// <summary>
    /// Up to a page from each run, with <c>timestamp</c>, <c>transaction_id</c>, <c>input</c> and <c>output</c>.
    /// </summary>
    /// <param name="keyset">By timestamp, then by transaction.</param>
    /// <param name="condition">On the entry <c>e</c> and its transaction <c>t</c>.</param>
    public Sql Of<T>(Sql position, Period period, Keyset<T> keyset, Sql condition)
    {
        var transaction = Sql.Of($"""
            cross join lateral (
                select * from {scope.Schema}.log
                where ledger_id = e.ledger_id and transaction_id = e.transaction_id offset 0) t
            """);
        var ofPosition = Sql.Of($"e.ledger_id = {scope.Id} and e.position_id = {position} and {condition}");
        var edge = keyset.Edge is [DateTime time, long id] ? (Time: time, Id: id) : ((DateTime Time, long Id)?)null;

        // Plain entries are in the order of their ids, so each bound in time becomes one on the id.
        List<Sql> plainBounds = [Sql.True];

        // The index by time is partial. PostgreSQL 18 would drop "is not null" as always true, and then not use it.
        List<Sql> datedBounds = [$"e.timestamp >= '-infinity'", keyset.BeyondOn($"e.timestamp", $"e.transaction_id")];
        if (period.From is { Ticks: > 0 } from)
        {
            plainBounds.Add(After(volumes.LastPlainTransaction($"{from.AddMicroseconds(-1)}")));
            datedBounds.Add($"e.timestamp >= {from}");
        }

        if (period.To is { } to)
        {
            plainBounds.Add($"e.transaction_id <= {volumes.LastPlainTransaction($"{to}")}");
            datedBounds.Add($"e.timestamp <= {to}");
        }

        if (edge is var (at, last))
        {
            plainBounds.Add(keyset.ScansDown
                ? $"e.transaction_id <= {volumes.LastPlainTransaction($"{at}", $"{last - 1}")}"
                : After(volumes.LastPlainTransaction($"{at}", $"{last}")));
        }

        return $"""
            (select t.date as timestamp, e.transaction_id, e.input, e.output
             from {scope.Schema}.plain_entries e {transaction}
             where {ofPosition} and {Sql.Join(" and ", plainBounds)} {keyset.OrderAndLimitOn($"e.transaction_id")})
            union all {Dated(isLate: Sql.False)} union all {Dated(isLate: Sql.True)}
            """;

        Sql Dated(Sql isLate) => $"""
            (select e.timestamp, e.transaction_id, e.input, e.output from {scope.Schema}.dated_entries e {transaction}
             where {ofPosition} and e.is_late = {isLate} and {Sql.Join(" and ", datedBounds)}
             {keyset.OrderAndLimitOn($"e.timestamp", $"e.transaction_id")})
            """;

        static Sql After(Sql id) => $"e.transaction_id > coalesce({id}, -1)";
    }
}
