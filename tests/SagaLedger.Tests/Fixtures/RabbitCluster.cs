using System.Globalization;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace SagaLedger.Tests.Fixtures;

/// <summary>Three RabbitMQ nodes on loopback, numbered from 0, each of which a test may stop, kill and start.</summary>
public sealed class RabbitCluster : IAsyncDisposable
{
    public const int Size = 3;

    private static readonly string Script = Repository.PathOf("scripts/lib/rabbitmq");

    private readonly Scratch scratch = new();
    private readonly int mapperPort = Ports.Next();
    private readonly (int Clients, int Peers)[] ports = [.. Nodes.Select(_ => (Ports.Next(), Ports.Next()))];
    private readonly Child?[] processes = new Child?[Size];
    private Child? mapper;

    public static IEnumerable<int> Nodes => Enumerable.Range(0, Size);

    /// <summary>Names all three, as <c>--rabbitmq-uri</c> takes them. Other clients need <see cref="UriOf"/>.</summary>
    public string Uri => $"amqp://guest:guest@{string.Join(',', ports.Select(port => $"127.0.0.1:{port.Clients}"))}";

    public string UriOf(int node) => $"amqp://guest:guest@127.0.0.1:{ports[node].Clients}";

    /// <summary>Returns once all have joined, so a quorum queue declared afterwards has a member on each.</summary>
    public async Task StartAsync()
    {
        var cookie = $"{Guid.NewGuid():N}";
        foreach (var node in Nodes)
        {
            var path = Path.Combine(Directory.CreateDirectory(FolderOf(node)).FullName, ".erlang.cookie");
            await File.WriteAllTextAsync(path, cookie);
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(path, UnixFileMode.UserRead);
        }

        mapper = new(Script, ["--mapper", $"{mapperPort}"]);
        foreach (var node in Nodes)
            await StartAsync(node);
    }

    public async Task StartAsync(int node)
    {
        string[] names = node == 0 ? [NameOf(node)] : [NameOf(node), NameOf(0)];
        processes[node] = new(
            Script, [FolderOf(node), $"{ports[node].Clients}", $"{ports[node].Peers}", $"{mapperPort}", .. names]);
        await Eventually(() => AnswersAsync(node), seconds: 300);
    }

    /// <summary>Shuts a node down in good order.</summary>
    public async Task StopAsync(int node)
    {
        if (Interlocked.Exchange(ref processes[node], null) is { } running)
            await running.DisposeAsync();
    }

    /// <summary>Ends a node with SIGKILL.</summary>
    public async Task KillAsync(int node)
    {
        if (Interlocked.Exchange(ref processes[node], null) is not { } running)
            return;

        await using (running)
        {
            var pidFile = Path.Combine(FolderOf(node), "pid");
            if (running.HasExited || !File.Exists(pidFile))
                return;

            var broker = int.Parse(await File.ReadAllTextAsync(pidFile), CultureInfo.InvariantCulture);
            File.Delete(pidFile);
            await Child.SignalAsync(broker, "KILL");
            await running.WaitAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Nodes.Select(KillAsync));
        if (mapper is not null)
            await mapper.DisposeAsync();

        scratch.Dispose();
    }

    private static string NameOf(int node) => $"node{node}";

    private string FolderOf(int node) => Path.Combine(scratch.Folder, NameOf(node));

    private async Task<bool> AnswersAsync(int node)
    {
        Assert.False(processes[node]!.HasExited, processes[node]!.Printed);
        try
        {
            await using var connection = await new ConnectionFactory { Uri = new(UriOf(node)) }.CreateConnectionAsync();
            return true;
        }
        catch (BrokerUnreachableException)
        {
            await Task.Delay(200);
            return false;
        }
    }
}
