using SagaLedger.Postgres;

namespace SagaLedger.Hosting.Ledgers;

internal sealed class LedgerNotFoundException(string name)
    : Exception($"There is no ledger {UserText.Quote(name)}. Create it with POST /v2/{{ledger}}.");

/// <summary>A ledger as this process uses it: its one writer, and its queries.</summary>
internal sealed record OpenLedger(StoredLedger Stored, LedgerWriter Writer)
{
    public string Name => Stored.Ledger.Name;

    public LedgerFeatures Features => Stored.Ledger.Features;

    /// <summary>Runs several queries on one state of the ledger.</summary>
    public Task<T> InSnapshotAsync<T>(Func<OpenLedger, Task<T>> read) =>
        Stored.InSnapshotAsync(snapshot => read(this with { Stored = snapshot }));

    public Task<Outcome> WriteAsync(WriteRequest request, WriteContext context) =>
        Writer.WriteAsync(context.ToWrite(request, context.Key), context.IsDryRun);
}
