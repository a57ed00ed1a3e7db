using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using SagaLedger.Postgres.Private;

namespace SagaLedger.Tests.Fixtures;

/// <summary>A PostgreSQL that a test may stop and start.</summary>
public sealed class OwnPostgres : IDisposable
{
    private readonly Scratch scratch = new();

    public OwnPostgres(params string[] settings)
    {
        Cluster = new(scratch.Folder) { Settings = settings };
        Cluster.Start();
        Uri = Cluster.Uri;
    }

    public PostgresCluster Cluster { get; }

    public string Uri { get; }

    public void Dispose()
    {
        Cluster.Stop(immediately: true);
        scratch.Dispose();
    }
}

/// <summary>A RabbitMQ that a test may stop and start.</summary>
public sealed class OwnRabbit : IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private readonly string[] ports = [$"{Ports.Next()}", $"{Ports.Next()}", $"{Ports.Next()}"];
    private Child? process;

    public string Uri => $"amqp://guest:guest@127.0.0.1:{ports[0]}";

    public async Task StartAsync()
    {
        process = new Child(Repository.PathOf("scripts/lib/rabbitmq"), [scratch.Folder, .. ports]);
        await Eventually(AnswersAsync, seconds: 180);
    }

    /// <summary>Runs <c>rabbitmqctl</c> on this broker alone.</summary>
    public async Task ControlAsync(params string[] arguments) => (await Child.RunAsync(
        "bash",
        ["-c", """. scripts/lib/install.sh; "$(dirname "$(rabbitmq_program)")/rabbitmqctl" "$@" """, "-", .. arguments],
        new() { ["HOME"] = scratch.Folder, ["ERL_EPMD_PORT"] = ports[2], ["RABBITMQ_NODENAME"] = "sagaledger@localhost" }))
        .Succeeded();

    public async Task StopAsync()
    {
        if (Interlocked.Exchange(ref process, null) is { } running)
            await running.DisposeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        scratch.Dispose();
    }

    private async Task<bool> AnswersAsync()
    {
        Assert.False(process!.HasExited, process.Printed);
        try
        {
            await using var connection = await new ConnectionFactory { Uri = new(Uri) }.CreateConnectionAsync();
            return true;
        }
        catch (BrokerUnreachableException)
        {
            await Task.Delay(200);
            return false;
        }
    }
}
