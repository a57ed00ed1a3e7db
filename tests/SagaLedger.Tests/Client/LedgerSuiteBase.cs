using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Client;

namespace SagaLedger.Tests.ClientPackage;

/// <summary>Where the ledger behind an <see cref="ILedger"/> runs.</summary>
public enum LedgerHome
{
    Server,
    Application,
}

/// <summary>Gives each test a new ledger where ada has 100 and shop nothing, and verifies it afterwards.</summary>
public abstract class LedgerSuiteBase(LedgerHome home) : IAsyncLifetime
{
    private readonly string name = $"suite-{Guid.NewGuid():N}";
    private Node node = null!;
    private Application application = null!;

    protected ILedger Ledger => application.Ledger;

    public async ValueTask InitializeAsync()
    {
        // An embedded ledger sweeps its whole database, and other tests need the shared one left as it is.
        node = await (home == LedgerHome.Server ? Node.SharedAsync() : Node.BesideApplicationsAsync());
        application = home == LedgerHome.Server
            ? await Application.StartAsync(services => services.AddLedgerClient(node.Api.Address, name))
            : await Application.EmbeddingAsync(name, node.PostgresUri);

        await Ledger.EnsureLedgerAsync();
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("shop");
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await application.DisposeAsync();
        await node.AssertSoundAsync(new(node.Api, name));
    }
}
