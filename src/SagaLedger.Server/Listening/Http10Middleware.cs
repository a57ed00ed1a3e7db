using System.Buffers;
using System.IO.Pipelines;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace SagaLedger.Server.Listening;

/// <summary>
/// By default nginx speaks HTTP/1.0, and passes on a POST that has no body without a <c>Content-Length</c>. Kestrel
/// refuses that before any of our code runs, and has no setting for it. So the header is added on the connection.
/// </summary>
internal sealed class Http10Middleware(ConnectionDelegate next, KestrelServerLimits limits)
{
    private static readonly byte[] NoBody = [.. "Content-Length: 0\r\n"u8];

    private int HeadBytes => limits.MaxRequestLineSize + limits.MaxRequestHeadersTotalSize;

    public async Task ServeAsync(ConnectionContext connection)
    {
        Http10Head? first;
        try
        {
            first = await PeekFirstAsync(connection);
        }
        catch (Exception gone) when (gone is OperationCanceledException or IOException)
        {
            return;
        }

        // Every other connection goes to Kestrel as it is, and pays nothing more.
        var needsMending = first is { LacksLength: true } or { IsKeptAlive: true };
        await (needsMending ? ServeMendedAsync(connection) : next(connection));
    }

    private static async Task CopyAsync(PipeReader from, PipeWriter to, long count, CancellationToken cancellation)
    {
        while (count > 0)
        {
            var result = await from.ReadAsync(cancellation);
            var part = result.Buffer.Slice(0, Math.Min(count, result.Buffer.Length));
            foreach (var segment in part)
                to.Write(segment.Span);

            count = result.IsCompleted ? 0 : count - part.Length;
            from.AdvanceTo(part.End);
            await to.FlushAsync(cancellation);
        }
    }

    // Kestrel's time-outs, and its way of closing idle connections at shutdown, have not begun yet.
    private async Task<Http10Head?> PeekFirstAsync(ConnectionContext connection)
    {
        var input = connection.Transport.Input;
        var lifetime = connection.Features.GetRequiredFeature<IConnectionLifetimeNotificationFeature>();
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ConnectionClosedRequested);
        patience.CancelAfter(limits.KeepAliveTimeout);
        input.AdvanceTo((await input.ReadAsync(patience.Token)).Buffer.Start);

        patience.CancelAfter(limits.RequestHeadersTimeout);
        return await Http10Head.PeekAsync(input, HeadBytes, patience.Token);
    }

    private async Task ServeMendedAsync(ConnectionContext connection)
    {
        var (transport, mended) = (connection.Transport, new Pipe(new(useSynchronizationContext: false)));
        using var served = new CancellationTokenSource();
        var mending = MendAsync(transport.Input, mended.Writer, served.Token);
        connection.Transport = new Duplex(mended.Reader, transport.Output);
        try
        {
            await next(connection);
        }
        finally
        {
            await served.CancelAsync();
            await mending;
            await mended.Reader.CompleteAsync();
            connection.Transport = transport;
        }
    }

    private async Task MendAsync(PipeReader from, PipeWriter to, CancellationToken cancellation)
    {
        try
        {
            while (await Http10Head.PeekAsync(from, HeadBytes, cancellation) is { } head)
            {
                await CopyAsync(from, to, head.Length, cancellation);
                if (head.LacksLength)
                    to.Write(NoBody);

                await CopyAsync(from, to, "\r\n".Length, cancellation);
                await CopyAsync(from, to, head.ContentLength ?? 0, cancellation);
            }

            await from.CopyToAsync(to, cancellation);
            await to.CompleteAsync();
        }
        catch (Exception fault)
        {
            // Kestrel meets it at its next read, as it would on the connection itself.
            await to.CompleteAsync(fault);
        }
    }
}
