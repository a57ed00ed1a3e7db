using System.IO.Pipelines;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace SagaLedger.Server.Listening;

/// <summary>
/// Has Linux drop a client that takes nothing for a while. Kestrel's least rate is an average, so it would wait for
/// days on a reader that stops late in a long export.
/// </summary>
internal static class StoppedReaders
{
    private const int Tcp = 6;
    private const int TcpUserTimeout = 18;

    public static void DropAfter(TimeSpan silence, SocketTransportOptions sockets) =>
        sockets.CreateBoundListenSocket = endpoint =>
        {
            // The connections inherit it.
            var socket = SocketTransportOptions.CreateDefaultBoundListenSocket(endpoint);
            socket.SetRawSocketOption(Tcp, TcpUserTimeout, BitConverter.GetBytes((int)silence.TotalMilliseconds));
            return socket;
        };

    /// <summary>Makes such a drop look like any client that left. Kestrel would log it as a bug of its own.</summary>
    public static ConnectionDelegate Quietly(ConnectionDelegate next) => connection =>
    {
        connection.Transport = new Duplex(connection.Transport.Input, new QuietOutput(connection.Transport.Output));
        return next(connection);
    };

    private sealed class QuietOutput(PipeWriter output) : PipeWriter
    {
        public override bool CanGetUnflushedBytes => output.CanGetUnflushedBytes;

        public override long UnflushedBytes => output.UnflushedBytes;

        public override async ValueTask<FlushResult> FlushAsync(CancellationToken cancellationToken = default)
        {
            try
            {
                return await output.FlushAsync(cancellationToken);
            }
            catch (SocketException fault) when (fault.SocketErrorCode == SocketError.TimedOut)
            {
                return new(isCanceled: false, isCompleted: true);
            }
        }

        public override Memory<byte> GetMemory(int sizeHint = 0) => output.GetMemory(sizeHint);

        public override Span<byte> GetSpan(int sizeHint = 0) => output.GetSpan(sizeHint);

        public override void Advance(int bytes) => output.Advance(bytes);

        public override void CancelPendingFlush() => output.CancelPendingFlush();

        public override void Complete(Exception? exception = null) => output.Complete(exception);
    }
}
