using System.Net;
using System.Net.Sockets;

namespace SagaLedger.Tests.Faults;

/// <summary>Stands between servers and PostgreSQL's socket, and cuts connections at the worst moments.</summary>
internal sealed class CuttingProxy : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly UnixDomainSocketEndPoint postgres;
    private int commitsToCut;
    private int requestsToCut;
    private long silentUntil;
    private volatile bool strandsAtCommit;

    public CuttingProxy(string socketFolder)
    {
        postgres = new(Path.Combine(socketFolder, ".s.PGSQL.5432"));
        listener.Start();
        _ = AcceptAsync();
    }

    public string Endpoint => $"{listener.LocalEndpoint}";

    /// <summary>Lets a commit through and swallows its answer; then cuts a large request in half.</summary>
    public async Task CutAsync()
    {
        Volatile.Write(ref commitsToCut, 1);
        await Eventually(() => Task.FromResult(Volatile.Read(ref commitsToCut) == 0));
        Volatile.Write(ref requestsToCut, 1);
        await Eventually(() => Task.FromResult(Volatile.Read(ref requestsToCut) == 0));
    }

    /// <summary>
    /// Every connection falls silent, as one to a dead host does. After three seconds, new ones work.
    /// </summary>
    public void Strand(bool atNextCommit)
    {
        strandsAtCommit = atNextCommit;
        if (!atNextCommit)
            Volatile.Write(ref silentUntil, Environment.TickCount64 + 3_000);
    }

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true)
            _ = RelayAsync(await listener.AcceptSocketAsync());
    }

    private async Task RelayAsync(Socket client)
    {
        using var incoming = client;
        using var server = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        client.NoDelay = true;
        await server.ConnectAsync(postgres);
        await Task.WhenAny(CopyAsync(client, server, isAnswer: false), CopyAsync(server, client, isAnswer: true));
    }

    private async Task CopyAsync(Socket from, Socket to, bool isAnswer)
    {
        var (buffer, openedAt) = (new byte[64 << 10], Environment.TickCount64);
        while (await from.ReceiveAsync(buffer) is > 0 and var count)
        {
            // Only a finalize inserts and updates within one answer, which comes once it has committed.
            var isCommit = isAnswer && buffer.AsSpan(0, count).IndexOf("INSERT"u8) >= 0
                && buffer.AsSpan(0, count).IndexOf("SELECT"u8) >= 0;
            if (isCommit && strandsAtCommit)
                Strand(atNextCommit: false);
            if (openedAt < Volatile.Read(ref silentUntil))
                continue;
            if (isCommit && Interlocked.CompareExchange(ref commitsToCut, 0, 1) == 1)
                return;

            var isCut = !isAnswer && count > 1_000 && Interlocked.CompareExchange(ref requestsToCut, 0, 1) == 1;
            await to.SendAsync(buffer.AsMemory(0, isCut ? count / 2 : count));
            if (isCut)
                return;
        }
    }
}
