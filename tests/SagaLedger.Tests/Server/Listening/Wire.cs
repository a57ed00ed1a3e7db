using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text;

namespace SagaLedger.Tests.Server.Listening;

/// <summary>A connection on which a test writes HTTP itself, at its own pace.</summary>
public sealed class Wire : IDisposable
{
    private readonly TcpClient client = new() { NoDelay = true, ReceiveBufferSize = 16 << 10 };
    private readonly StreamReader reader;
    private readonly (int Client, int Server) ports;

    public Wire(Uri server)
    {
        client.Connect(server.Host, server.Port);
        reader = new(client.GetStream());
        ports = (((IPEndPoint)client.Client.LocalEndPoint!).Port, server.Port);
    }

    /// <summary>Whether the server's end is still open, which a client that does not read cannot tell.</summary>
    public bool IsServed => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpConnections().Any(
        tcp => tcp.State == TcpState.Established && (tcp.RemoteEndPoint.Port, tcp.LocalEndPoint.Port) == ports);

    /// <summary>Lines end in CRLF on the wire.</summary>
    public async Task SendAsync(string text) =>
        await client.GetStream().WriteAsync(Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")));

    public async Task SendChunkAsync(string text) =>
        await client.GetStream().WriteAsync(Encoding.UTF8.GetBytes($"{text.Length:x}\r\n{text}\r\n"));

    /// <returns>The status of the next answer, whose headers are passed over.</returns>
    public async Task<int> ReadStatusAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        var status = await reader.ReadLineAsync(patience.Token);
        while (await reader.ReadLineAsync(patience.Token) is { Length: > 0 })
            continue;

        return int.Parse(status!.Split(' ')[1], System.Globalization.CultureInfo.InvariantCulture);
    }

    public Task<string> ReadRestAsync() => reader.ReadToEndAsync().WaitAsync(TimeSpan.FromSeconds(60));

    public void Dispose()
    {
        reader.Dispose();
        client.Dispose();
    }
}
