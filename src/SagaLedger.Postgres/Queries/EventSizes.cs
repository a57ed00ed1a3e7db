using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>
/// Weighs what events repeat from other rows. A small entry can have a large event, since that shows the whole hold,
/// account or metadata that the entry changed.
/// </summary>
public sealed class EventSizes
{
    private readonly LedgerScope scope;

    internal EventSizes(LedgerScope scope) => this.scope = scope;

    /// <returns>Bytes, by log id.</returns>
    public async Task<ILookup<long, long>> EstimateAsync(
        (long LogId, string Id)[] holds, (long LogId, long TransactionId)[] edits, long[] accountVersions)
    {
        if ((holds, edits, accountVersions) is ([], [], []))
            return Array.Empty<long>().ToLookup(id => id);

        var rows = await scope.ListAsync(
            $"""
            with weighed as materialized (
                -- Steps compress well and are bounded, so they are read. A guess would make their pages very short.
                select h.transfer_id, {Bytes("h.placement")} + coalesce(octet_length(h.steps::text), 0) as bytes
                from {scope.Schema}.holds h
                where h.ledger_id = {scope.Id} and h.transfer_id = any({Array.ConvertAll(holds, hold => hold.Id)}))
            select step.log_id, h.bytes
            from unnest({Array.ConvertAll(holds, hold => hold.LogId)}, {Array.ConvertAll(holds, hold => hold.Id)})
                step (log_id, id)
            join weighed h on h.transfer_id = step.id
            union all
            select edit.log_id, greatest({Bytes("m.metadata")}, {Bytes("t.current_metadata")}, {Bytes("t.metadata")})
            from unnest({Array.ConvertAll(edits, edit => edit.LogId)},
                {Array.ConvertAll(edits, edit => edit.TransactionId)}) edit (log_id, id)
            join {scope.Schema}.log t on t.ledger_id = {scope.Id} and t.transaction_id = edit.id
            left join {scope.Schema}.transaction_metadata m
                on (m.ledger_id, m.transaction_id, m.log_id) = ({scope.Id}, edit.id, edit.log_id)
            union all
            select v.log_id, {Bytes("v.metadata")} + {Bytes("v.binary_metadata")}
            from {scope.Schema}.account_versions v where v.ledger_id = {scope.Id} and v.log_id = any({accountVersions})
            """,
            row => (LogId: row.Int64(), Bytes: row.Int64()));
        return rows.ToLookup(row => row.LogId, row => row.Bytes);
    }

    private static Sql Bytes(string column) => LogPages.MostBytesOf(column);
}
