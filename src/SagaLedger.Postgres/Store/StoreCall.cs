using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>One call of a locked ledger, waiting for the others of its convoy.</summary>
internal abstract class StoreCall(LedgerScope scope)
{
    public LedgerScope Scope => scope;

    public Exception? Fault { get; set; }

    public TaskCompletionSource Done { get; } = new();
}

internal sealed class ReadCall(LedgerScope scope, Batch reads) : StoreCall(scope)
{
    public Batch Reads => reads;
}

internal sealed class ReserveCall(LedgerScope scope, Reservation reservation) : StoreCall(scope)
{
    public Reservation Reservation => reservation;

    /// <summary>Null unless the reservation was written.</summary>
    public List<Account>? NewerVersions { get; private set; }

    /// <summary>Adds the statements that reserve for some ledgers to a batch.</summary>
    public static void AddTo(Batch batch, RowWriter writer, List<ReserveCall> calls)
    {
        var turns = calls.ConvertAll(call => (call.Scope.Id, call.Reservation));
        calls.ForEach(call => call.NewerVersions = null);
        batch.Add(writer.Reserve(turns), row => CallOf(row).NewerVersions = []);
        batch.Add(writer.NewerVersions(turns), row => CallOf(row).NewerVersions?.Add(RowReader.ReadVersion(row)));

        ReserveCall CallOf(Row row)
        {
            var ledgerId = row.Int32();
            return calls.Find(call => call.Scope.Id == ledgerId)!;
        }
    }
}

/// <summary>Gives up the lock.</summary>
internal class LeaveCall(LedgerScope scope) : StoreCall(scope)
{
    public bool HasLeft { get; set; }
}

internal sealed class FinalizeCall(LedgerScope scope, Finalization finalization) : LeaveCall(scope)
{
    public Finalization Finalization => finalization;

    /// <summary>False when a conditional write fell short.</summary>
    public bool IsWritten { get; set; }
}
