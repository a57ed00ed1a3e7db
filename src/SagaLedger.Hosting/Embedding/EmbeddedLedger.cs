using SagaLedger.Postgres;
using SagaLedger.Postgres.Catalog;

namespace SagaLedger.Hosting.Embedding;

/// <summary>One ledger that an application asked for, and the way from an operation to its result.</summary>
internal sealed class EmbeddedLedger(string name, SagaLedgerOptions options, EmbeddedHost host)
{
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
    public async Task<Client.Result<T>> RunAsync<T>(
        Func<OpenLedger, Task<Answer<T>>> operation, string? transferId, CancellationToken cancellation)
        where T : class
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            var running = host.RunAsync(async () => await operation(await OpenAsync()));
            var (value, rejection, isReplay) = await running.WaitAsync(cancellation).ConfigureAwait(false);
            return new(value, rejection is null ? null : new(Refusals.CodeOf(rejection), rejection.Message), isReplay);
        }
        catch (Exception fault) when (CodeOf(fault) is { } code)
        {
            return new(value: null, new(code, fault.Message), isReplay: false);
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            throw new Client.LedgerUnavailableException(transferId, fault);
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

    private static string? CodeOf(Exception fault) => fault switch
    {
        InvalidInputException invalid => invalid.Code,
        InputTooLargeException large => large.Code,
        LedgerNotFoundException or LedgerGoneException => ErrorCodes.LedgerNotFound,
        _ => null,
    };
}
