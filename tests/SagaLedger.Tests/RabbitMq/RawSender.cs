using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SagaLedger.Tests.RabbitMq;

/// <summary>
/// Sends commands whose properties are any bytes, as Go's and Python's clients can. The .NET client writes only text,
/// so it sends placeholders through a relay that puts the bytes in their place.
/// </summary>
internal sealed class RawSender : IAsyncDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly System.Collections.Concurrent.ConcurrentDictionary<string, byte[]> replacements = new();
    private Rabbit? rabbit;

    public static async Task<RawSender> ConnectAsync(string uri)
    {
        var sender = new RawSender();
        sender.listener.Start();
        _ = sender.RelayAsync(new(uri));
        var relay = new UriBuilder(uri) { Host = "127.0.0.1", Port = ((IPEndPoint)sender.listener.LocalEndpoint).Port };
        sender.rabbit = await Rabbit.ConnectAsync(relay.ToString().TrimEnd('/'));
        return sender;
    }

    public Task SendAsync(object body, byte[]? replyTo = null, byte[]? correlationId = null, byte[]? messageId = null)
    {
        replacements.Clear();
        return rabbit!.SendAsync(body, new()
        {
            ReplyTo = Placeholder('~', replyTo),
            CorrelationId = Placeholder('^', correlationId),
            MessageId = Placeholder('|', messageId),
        });
    }

    public async ValueTask DisposeAsync()
    {
        await rabbit!.DisposeAsync();
        listener.Dispose();
    }

    private string? Placeholder(char mark, byte[]? bytes)
    {
        if (bytes is null)
            return null;

        var placeholder = new string(mark, bytes.Length);
        replacements[placeholder] = bytes;
        return placeholder;
    }

    private async Task RelayAsync(Uri broker)
    {
        using var client = await listener.AcceptTcpClientAsync();
        using var upstream = new TcpClient();
        await upstream.ConnectAsync(broker.Host, broker.IsDefaultPort ? 5672 : broker.Port);
        _ = upstream.GetStream().CopyToAsync(client.GetStream());
        var buffer = new byte[64 << 10];
        while (await client.GetStream().ReadAsync(buffer) is > 0 and var length)
        {
            foreach (var (placeholder, bytes) in replacements)
            {
                if (buffer.AsSpan(0, length).IndexOf(Encoding.ASCII.GetBytes(placeholder)) is >= 0 and var start)
                    bytes.CopyTo(buffer, start);
            }

            await upstream.GetStream().WriteAsync(buffer.AsMemory(0, length));
        }
    }
}
