using System.Buffers.Text;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SagaLedger.Bench;

/// <summary>
/// HTTP clients that each keep one request in flight. They share one thread and parse next to nothing, because the
/// load generator takes its processor time from what it measures.
/// </summary>
internal static class HttpLoad
{
    public static Sample Measure(Site site, int[] ports, int clients, double seconds, Func<Request> next)
    {
        var (before, clock) = (site.Committed, Stopwatch.StartNew());
        var latencies = Run(ports, clients, () => clock.Elapsed.TotalSeconds < seconds ? next() : null);
        var elapsed = clock.Elapsed.TotalSeconds;
        return Sample.Of((site.Committed - before) / elapsed, latencies);
    }

    /// <summary>Counts the requests that were answered with success, for workloads that read, or place holds.</summary>
    public static Sample MeasureRequests(int port, int clients, double seconds, Func<Request> next)
    {
        var clock = Stopwatch.StartNew();
        var latencies = Run([port], clients, () => clock.Elapsed.TotalSeconds < seconds ? next() : null);
        return Sample.Of(latencies.Count / clock.Elapsed.TotalSeconds, latencies);
    }

    public static void RunEach(int[] ports, int count, Func<int, Request> request, int clients = 64)
    {
        var sent = 0;
        Run(ports, clients, () => sent < count ? request(sent++) : null);
    }

    /// <returns>The time that each request took, in milliseconds.</returns>
    private static List<double> Run(int[] ports, int count, Func<Request?> next)
    {
        var clients = Enumerable.Range(0, count).Select(i => new Client(ports[i % ports.Length]))
            .ToDictionary(c => c.Socket);
        List<double> latencies = [];
        List<Socket> waiting =
            [.. clients.Values.Where(client => client.TrySend(next())).Select(client => client.Socket)];
        List<Socket> readable = [];
        while (waiting.Count > 0)
        {
            readable.Clear();
            readable.AddRange(waiting);
            Socket.Select(readable, null, null, TimeSpan.FromMinutes(1));
            foreach (var socket in readable)
            {
                if (clients[socket].TryReceive() is not { } latency)
                    continue;

                latencies.Add(latency);
                if (!clients[socket].TrySend(next()))
                    waiting.Remove(socket);
            }
        }

        foreach (var client in clients.Values)
            client.Dispose();

        return latencies;
    }

    private sealed class Client : IDisposable
    {
        private byte[] answer = new byte[4_096];
        private int received;
        private long sentAt;

        public Client(int port) => Socket.Connect(IPAddress.Loopback, port);

        public Socket Socket { get; } = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
        {
            NoDelay = true,
        };

        public bool TrySend(Request? request)
        {
            if (request is not var (path, body))
                return false;

            var bytes = Encoding.ASCII.GetBytes(body is null
                ? $"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"
                : $"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {body.Length}\r\n\r\n{body}");
            (received, sentAt) = (0, Stopwatch.GetTimestamp());
            return Socket.Send(bytes) == bytes.Length;
        }

        /// <returns>The request's time, once its whole answer is in.</returns>
        public double? TryReceive()
        {
            if (received == answer.Length)
                Array.Resize(ref answer, 4 * received);

            var count = Socket.Receive(answer.AsSpan(received));
            var text = count > 0 ? answer.AsSpan(0, received += count) : throw new IOException("The server hung up.");
            if (text.IndexOf("\r\n\r\n"u8) is not (>= 0 and var headerEnd))
                return null;

            var (header, length) = (text[..headerEnd].IndexOf("Content-Length: "u8), 0);
            if (header >= 0 && Utf8Parser.TryParse(text[(header + 16)..], out length, out _)
                && text.Length < headerEnd + 4 + length)
                return null;

            if (text[..headerEnd].IndexOf("chunked"u8) >= 0 && !text.EndsWith("\r\n0\r\n\r\n"u8))
                return null;

            return text.StartsWith("HTTP/1.1 2"u8)
                ? Stopwatch.GetElapsedTime(sentAt).TotalMilliseconds
                : throw new InvalidOperationException($"A request failed: {Encoding.UTF8.GetString(text)}");
        }

        public void Dispose() => Socket.Dispose();
    }
}
