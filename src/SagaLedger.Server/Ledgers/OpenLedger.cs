using SagaLedger.Postgres;

namespace SagaLedger.Server.Ledgers;

public sealed class LedgerNotFoundException(string name)
    : Exception($"There is no ledger {UserText.Quote(name)}. Create it with POST /v2/{{ledger}}.");

/// <summary>A ledger as this process uses it: its one writer, and its queries.</summary>
public sealed record OpenLedger(StoredLedger Stored, LedgerWriter Writer)
{
    public string Name => Stored.Ledger.Name;

    public LedgerFeatures Features => Stored.Ledger.Features;

    /// <summary>Runs several queries on one state of the ledger.</summary>
    public Task<T> InSnapshotAsync<T>(Func<OpenLedger, Task<T>> read) =>
        Stored.InSnapshotAsync(snapshot => read(this with { Stored = snapshot }));

    /// <summary>Lets an endpoint take the ledger that its route names as a parameter.</summary>
    public static async ValueTask<OpenLedger?> BindAsync(HttpContext http) =>
        await http.RequestServices.GetRequiredService<LedgerRegistry>()
            .GetAsync((string)http.Request.RouteValues["ledger"]!);
}
