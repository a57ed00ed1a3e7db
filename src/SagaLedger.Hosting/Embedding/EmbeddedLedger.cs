using System.Runtime.CompilerServices;

namespace SagaLedger.Hosting.Embedding;

/// <summary>One ledger that an application asked for, and the way from an operation to its result.</summary>
internal sealed class EmbeddedLedger(string name, SagaLedgerOptions options, EmbeddedHost host)
{
    public const int PageSize = 500;

    private readonly NewLedger wanted = new(
        Ledger.CheckName(name, "ledger"),
        options.Bucket,
        LedgerFeatures.Parse(Metadata.Parse(options.Features.AsReadOnly(), "Features")),
        Metadata.Empty);

    private volatile bool isCreated;

    public string? Actor => options.Actor;

    public EmbeddedHost Host => host;

    public TimeProvider Clock => host.Services.GetRequiredService<TimeProvider>();

    public Task StartAsync() => host.RunAsync(async () => await OpenAsync());

    /// <summary>Cancelling ends the wait. A write that has begun goes on, as it would on a server.</summary>
    /// <param name="write">How to ask about the write, or send it again; null for a read.</param>
    public async Task<Client.Result<T>> RunAsync<T>(
        Func<OpenLedger, Task<Answer<T>>> operation, Client.WriteIdentity? write, CancellationToken cancellation)
        where T : class
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            var running = host.RunAsync(async () => await operation(await OpenAsync()));
            var (value, rejection, isReplay) = await running.WaitAsync(cancellation).ConfigureAwait(false);
            return new(value, rejection is null ? null : new(Refusals.CodeOf(rejection), rejection.Message), isReplay);
        }
        catch (Exception thrown) when (Fault.Of(thrown) is { Kind: FaultKind.BadInput } fault)
        {
            return new(value: null, new(fault.Code, fault.Message), isReplay: false);
        }
        catch (Exception thrown) when (write is not null || Fault.Of(thrown).IsPassing)
        {
            throw (write ?? new()).Unanswered(thrown, cancellation);
        }
    }

    /// <summary>Every item of a list, a page at a time.</summary>
    public async IAsyncEnumerable<T> ListAsync<T>(
        Func<OpenLedger, PageRequest, Task<Answer<Page<T>>>> list,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (PageRequest? request = new(PageSize); request is not null;)
        {
            var page = (await RunAsync(ledger => list(ledger, request), write: null, cancellation)).OrThrow();
            foreach (var item in page.Items)
                yield return item;

            request = page.Next is null ? null : request with { From = page.Next };
        }
    }

    private async ValueTask<OpenLedger> OpenAsync()
    {
        var ledgers = host.Services.GetRequiredService<LedgerRegistry>();
        if (isCreated)
            return await ledgers.GetAsync(name);

        var ledger = await ledgers.EnsureAsync(wanted);
        isCreated = true;
        return ledger;
    }
}
