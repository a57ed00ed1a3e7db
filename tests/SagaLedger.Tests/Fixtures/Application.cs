using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SagaLedger.Client;

namespace SagaLedger.Tests.Fixtures;

/// <summary>Someone's own .NET application, which uses our packages.</summary>
public sealed class Application : IAsyncDisposable
{
    private readonly IHost host;

    private Application(IHost host) => this.host = host;

    public IServiceProvider Services => host.Services;

    public ILedger Ledger => Services.GetRequiredService<ILedger>();

    public static async Task<Application> StartAsync(Action<IServiceCollection> configure)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        configure(builder.Services);
        var host = builder.Build();
        try
        {
            await host.StartAsync();
            return new(host);
        }
        catch
        {
            host.Dispose();
            throw;
        }
    }

    public static Task<Application> EmbeddingAsync(string ledger, string postgresUri) =>
        StartAsync(services => services.AddSagaLedger(ledger, options => options.PostgresUri = postgresUri));

    public Task StopAsync() => host.StopAsync();

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
    }
}
