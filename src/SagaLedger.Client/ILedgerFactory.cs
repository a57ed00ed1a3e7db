using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;

namespace SagaLedger.Client;

/// <summary>
/// Opens ledgers by name at run time, such as one for each tenant. They share the options and the connections of the
/// first ledger that the application added.
/// </summary>
public interface ILedgerFactory
{
    /// <summary>Opens a ledger, and creates it if need be. Opening it again costs nothing.</summary>
    /// <exception cref="RefusedException">No ledger can have that name.</exception>
    Task<ILedger> OpenAsync(string name, CancellationToken cancellationToken = default);
}

/// <param name="create">Makes the way to a ledger that the application did not add by name.</param>
internal sealed class LedgerFactory(IServiceProvider services, Func<string, ILedger> create) : ILedgerFactory
{
    private readonly ConcurrentDictionary<string, ILedger> opened = [];

    public async Task<ILedger> OpenAsync(string name, CancellationToken cancellationToken = default)
    {
        if (opened.TryGetValue(name, out var known))
            return known;

        // Reading comes first, since a key that may use a ledger need not be allowed to create one.
        var ledger = services.GetKeyedService<ILedger>(name) ?? create(name);
        if (!(await ledger.GetPeriodAsync(cancellationToken).ConfigureAwait(false)).Succeeded)
            await ledger.EnsureLedgerAsync(cancellationToken).ConfigureAwait(false);

        return opened.GetOrAdd(name, ledger);
    }
}
