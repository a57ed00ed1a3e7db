using System.Diagnostics.CodeAnalysis;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres;

/// <summary>How much of a pool one ledger or one bucket may take. When it is stuck, the rest goes on.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore without a wait handle holds nothing to dispose.")]
internal sealed class ConnectionShare(int connections, string owner)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly SemaphoreSlim free = new(Math.Max(1, connections));

    public async ValueTask TakeAsync()
    {
        if (!await free.WaitAsync(Patience))
            throw new StoreUnavailableException(
                $"{owner} is busy: its share of connections is in use.")
            { IsTimeout = true };
    }

    public void GiveBack() => free.Release();
}
