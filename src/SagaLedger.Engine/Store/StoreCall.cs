namespace SagaLedger.Engine.Store;

/// <summary>One call of a locked ledger, waiting for the others of its convoy.</summary>
public abstract class StoreCall(Ledger ledger)
{
    public Ledger Ledger => ledger;

    internal Exception? Fault { get; set; }

    internal TaskCompletionSource Done { get; } = new();
}

internal sealed class ReadCall(Ledger ledger, Func<Task> read) : StoreCall(ledger)
{
    public Task RunAsync() => read();
}

public sealed class ReserveCall(Ledger ledger, Reservation reservation) : StoreCall(ledger)
{
    public Reservation Reservation => reservation;

    /// <summary>Null unless the reservation was written.</summary>
    public List<Account>? NewerVersions { get; set; }
}

/// <summary>Gives up the lock.</summary>
public class LeaveCall(Ledger ledger) : StoreCall(ledger);

public sealed class FinalizeCall(Ledger ledger, Finalization finalization) : LeaveCall(ledger)
{
    public Finalization Finalization => finalization;

    internal bool IsWritten { get; set; }
}
