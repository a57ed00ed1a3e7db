namespace SagaLedger.Tests.Faults;

/// <summary>
/// Puts a PostgreSQL behind an address in a network namespace of its own, which can then fall silent as a dead host
/// does: no answer and no refusal. It needs root, on Linux.
/// </summary>
internal sealed class RemoteHost : IAsyncDisposable
{
    private readonly string name = $"sl{Guid.NewGuid():N}"[..10];
    private readonly string subnet = $"10.213.{Random.Shared.Next(256)}";
    private Child? relay;

    public string Endpoint => $"{subnet}.2:5432";

    public static async Task<RemoteHost?> TryStartAsync(string socketFolder)
    {
        var host = new RemoteHost();
        if (!OperatingSystem.IsLinux() || (await Child.RunAsync("ip", ["netns", "add", host.name])).ExitCode != 0)
            return null;

        await host.StartAsync(socketFolder);
        return host;
    }

    public Task FallSilentAsync() => IpAsync($"-n {name} address flush dev far");

    public Task ComeBackAsync() => IpAsync($"-n {name} address add {subnet}.2/30 dev far");

    public async ValueTask DisposeAsync()
    {
        // Each connection has a relay of its own, and all that runs in the namespace is ours.
        var relays = (await Child.RunAsync("ip", ["netns", "pids", name])).Output;
        foreach (var id in relays.Split('\n', StringSplitOptions.RemoveEmptyEntries))
            await Child.SignalAsync(int.Parse(id, provider: null), "KILL");

        await (relay?.DisposeAsync() ?? default);
        await IpAsync($"link delete {name}");
        await IpAsync($"netns delete {name}");
    }

    private static async Task IpAsync(string command) => (await Child.RunAsync("ip", command.Split(' '))).Succeeded();

    private async Task StartAsync(string socketFolder)
    {
        const string hardware = "02:00:00:00:00:02";
        await IpAsync($"link add {name} type veth peer name far address {hardware} netns {name}");
        await IpAsync($"address add {subnet}.1/30 dev {name}");
        await IpAsync($"link set {name} up");
        await IpAsync($"-n {name} link set far up");
        await ComeBackAsync();

        // Otherwise a failed lookup of its hardware address would report the host as unreachable.
        await IpAsync($"neighbour replace {subnet}.2 lladdr {hardware} dev {name} nud permanent");
        relay = new("ip", [
            "netns", "exec", name, "socat", "-d", "-d", "TCP-LISTEN:5432,fork,nodelay,backlog=64",
            $"UNIX-CONNECT:{socketFolder}/.s.PGSQL.5432"]);
        await Eventually(() => Task.FromResult(relay.Printed.Contains("listening")));
    }
}
