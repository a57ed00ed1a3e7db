using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>
/// Sums a period for a set of positions, as the ledger stood at one moment. A few positions are looked up one by one.
/// For many, one sweep through the ledger's entries costs less.
/// </summary>
internal sealed class PeriodSums(LedgerScope scope, Period period, LedgerMoment moment)
{
    private readonly RunningVolumes volumes = new(scope);

    private DateTime End => period.To ?? Timestamps.Latest;

    private DateTime? BeforeStart => period.From is { Ticks: > 0 } from ? from.AddMicroseconds(-1) : null;

    /// <summary>
    /// Runs a statement on the relation <c>moved</c>: <c>account</c>, <c>is_member</c>, <c>asset</c>, <c>opening</c>,
    /// <c>debits</c> and <c>credits</c>. It has rows for each position on which money had moved by the period's end.
    /// </summary>
    /// <param name="mostLookUps">A window with more positions is swept.</param>
    /// <param name="needsAccounts">If not, the relation may lack its first two columns.</param>
    public async Task<List<T>> ListAsync<T>(
        GroupWindow window, long mostLookUps, bool needsAccounts, Func<Sql, Sql> statement, Func<Row, T> read)
    {
        if (await FindEntriesToSweepAsync(window, mostLookUps) is not { } entries)
            return await scope.ListByIndexAsync(statement(LookUp(window)), read);

        var swept = needsAccounts || window.Terms.Accounts is not null
            ? Sql.Of($"""
                (select p.account, p.is_member, p.asset, e.opening, e.debits, e.credits from {entries} e
                 join (select id, account, address <> account as is_member, asset from {window.ByScan} p offset 0) p
                    on p.id = e.position_id) moved
                """)
            : $"(select * from {entries} e where {window.HasAsset($"e.asset")}) moved";

        return await scope.ListByScanAsync(statement(swept), read);
    }

    /// <returns>Null if the window has too few positions to repay a sweep, or its sums are too large.</returns>
    public async Task<SweptPositions?> SweepAsync(GroupWindow window, long mostLookUps, int lastPosition)
    {
        if (await FindEntriesToSweepAsync(window, mostLookUps) is not { } entries)
            return null;

        try
        {
            return await scope.FoldAsync(
                $"select position_id, is_before, input, output from {entries} e where {window.HasAsset($"e.asset")}",
                byIndex: false,
                () => new SweptPositions(lastPosition),
                (swept, row) => swept.Add(row.Int32(), row.Boolean(), row.Volumes()));
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    /// <returns>Null if the window's positions should be looked up instead.</returns>
    private async Task<Sql?> FindEntriesToSweepAsync(GroupWindow window, long mostLookUps)
    {
        var counted = await scope.ListByIndexAsync(
            $"""
            select (select count(*) from (select from {window.ByIndex} p limit {mostLookUps + 1}) few),
                   {LastPlainUpTo(BeforeStart)}, {LastPlainUpTo(End)}
            """,
            row => (Positions: row.Int64(), BeforeStart: row.Int64(), AtEnd: row.Int64()));

        var (positions, beforeStart, atEnd) = counted[0];
        return positions <= mostLookUps
            ? null
            : Entries($"transaction_id <= {moment.LastTransaction}", $"{beforeStart}", $"{atEnd}");
    }

    // Running volumes count all that has been written, so the entries since the moment are taken off again.
    private Sql LookUp(GroupWindow window)
    {
        var atStart = BeforeStart is { } time ? UpTo(time) : Sql.Raw("(select 0 as input, 0 as output)");
        var later = Entries(
            $"position_id = p.id and transaction_id > {moment.LastTransaction}",
            LastPlainUpTo(BeforeStart),
            LastPlainUpTo(End));

        return $"""
            (select p.account, p.address <> p.account as is_member, p.asset,
                    at_start.input - at_start.output - later.opening as opening,
                    at_end.output - at_start.output - later.debits as debits,
                    at_end.input - at_start.input - later.credits as credits
             from {window.ByIndex} p
             cross join lateral {atStart} at_start
             cross join lateral {UpTo(End)} at_end
             cross join lateral (
                select coalesce(sum(opening), 0) as opening, coalesce(sum(debits), 0) as debits,
                       coalesce(sum(credits), 0) as credits, coalesce(sum(input + output), 0) as gross
                from {later} e) later
             where at_end.input + at_end.output > later.gross) moved
            """;

        Sql UpTo(DateTime at) => volumes.UpTo($"p.id", $"{at}", dated: $"p.dated");
    }

    // Plain entries are in the order of their ids, so each bound in time is one on the id.
    private Sql Entries(Sql condition, Sql plainBeforeStart, Sql plainAtEnd)
    {
        var isDatedBefore = BeforeStart is { } time ? Sql.Of($"timestamp <= {time}") : Sql.False;
        return $"""
            ({From($"plain_entries", $"transaction_id <= {plainBeforeStart}", $"transaction_id <= {plainAtEnd}")}
             union all
             {From($"dated_entries", isDatedBefore, $"(timestamp <= {End}) is true")})
            """;

        // "is true" keeps the planner on the primary key, which finds the entries since the moment.
        Sql From(Sql table, Sql isBeforeStart, Sql isByEnd) => $"""
            select position_id, asset, input, output, {isBeforeStart} as is_before,
                   case when {isBeforeStart} then input - output end as opening,
                   case when not {isBeforeStart} then output end as debits,
                   case when not {isBeforeStart} then input end as credits
            from {scope.Schema}.{table}
            where ledger_id = {scope.Id} and {condition} and {isByEnd} and (input <> 0 or output <> 0)
            """;
    }

    private Sql LastPlainUpTo(DateTime? time) =>
        time is null ? Sql.Raw("(-1)::bigint") : $"coalesce({volumes.LastPlainTransaction($"{time.Value}")}, -1)";
}
