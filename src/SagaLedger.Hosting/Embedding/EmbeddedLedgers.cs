using Microsoft.Extensions.Options;

namespace SagaLedger.Hosting.Embedding;

internal sealed record EmbeddedName(string Ledger);

/// <summary>
/// An application's ledgers. They start before its own hosted services and stop after them, so those can use them.
/// </summary>
internal sealed class EmbeddedLedgers : IHostedLifecycleService, IAsyncDisposable, IDisposable
{
    private readonly Dictionary<object, EmbeddedHost> hosts = [];
    private readonly Dictionary<string, EmbeddedLedger> ledgers = [];
    private readonly (SagaLedgerOptions Options, EmbeddedHost Host)? first;

    public EmbeddedLedgers(
        IEnumerable<EmbeddedName> names, IOptionsMonitor<SagaLedgerOptions> configured, IServiceProvider application)
    {
        var clock = application.GetService<TimeProvider>() ?? TimeProvider.System;
        foreach (var name in names.Select(added => added.Ledger).Distinct())
        {
            var options = configured.Get(name);
            if (!hosts.TryGetValue(options.HostIdentity, out var host))
                hosts[options.HostIdentity] = host = new(options.ToHostingOptions(clock), application);

            ledgers[name] = new(name, options, host);
            first ??= (options, host);
        }
    }

    public EmbeddedLedger? Find(string name) => ledgers.GetValueOrDefault(name);

    /// <summary>A ledger that was not added by name. It has the options and the connections of the first.</summary>
    public EmbeddedLedger Create(string name)
    {
        var (options, host) = first ?? throw new InvalidOperationException("No ledger has been added.");
        try
        {
            return new(name, options, host);
        }
        catch (InvalidInputException bad)
        {
            throw new Client.RefusedException(new(bad.Code, bad.Message));
        }
    }

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        foreach (var ledger in ledgers.Values)
            await ledger.StartAsync().WaitAsync(cancellationToken);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) =>
        Task.WhenAll(hosts.Values.Select(host => host.StopAsync())).WaitAsync(cancellationToken);

    public async ValueTask DisposeAsync()
    {
        foreach (var host in hosts.Values)
            await host.DisposeAsync().ConfigureAwait(false);
    }

    // A container that is disposed of synchronously refuses a service that has only the other way.
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();
}
