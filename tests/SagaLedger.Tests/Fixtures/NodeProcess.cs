namespace SagaLedger.Tests.Fixtures;

/// <summary>A <c>sagaledger serve</c> or <c>worker</c> process, which keeps its port across restarts.</summary>
public sealed class NodeProcess : IAsyncDisposable
{
    private readonly Func<Child> start;

    private NodeProcess(int port, Func<Child> start)
    {
        (this.start, Api) = (start, new(new($"http://127.0.0.1:{port}")));
        Process = start();
    }

    public Api Api { get; }

    public Child Process { get; private set; }

    public static Task<NodeProcess> StartAsync(params string[] arguments) =>
        StartAsync(bind => Child.SagaLedger([.. arguments, "--bind", bind]));

    /// <summary>A server of the release that has a storage format. <c>scripts/test</c> builds them.</summary>
    public static Task<NodeProcess> StartReleasedAsync(int format, params string[] arguments) => StartAsync(
        bind => new Child(
            "dotnet",
            [Repository.PathOf($"artifacts/released/format-{format}/sagaledger.dll"), .. arguments, "--bind", bind]));

    /// <param name="start">Starts a server on the given <c>HOST:PORT</c>.</param>
    public static async Task<NodeProcess> StartAsync(Func<string, Child> start)
    {
        var port = Ports.Next();
        var node = new NodeProcess(port, () => start($"127.0.0.1:{port}"));
        try
        {
            await node.WaitUntilReadyAsync();
            return node;
        }
        catch
        {
            await node.DisposeAsync();
            throw;
        }
    }

    public async Task RestartAsync()
    {
        await Process.DisposeAsync();
        Process = start();
        await WaitUntilReadyAsync();
    }

    public async ValueTask DisposeAsync()
    {
        Api.Dispose();
        await Process.DisposeAsync();
    }

    private Task WaitUntilReadyAsync() => Eventually(
        async () =>
        {
            Assert.False(Process.HasExited, Process.Printed);
            try
            {
                return (await Api.GetAsync("/_/healthcheck")).Status == 200;
            }
            catch (HttpRequestException)
            {
                return false;
            }
        },
        seconds: 300);
}
