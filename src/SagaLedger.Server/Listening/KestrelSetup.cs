using System.Text;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace SagaLedger.Server.Listening;

/// <summary>Where the web server listens, and where its defaults do not suit real clients and proxies.</summary>
internal static class KestrelSetup
{
    // What Go's server, and so Formance, takes. A filter travels in the query, and again in each cursor.
    private const int HeadBytes = 1 << 20;

    public static void UseKestrel(this IWebHostBuilder host, ServerOptions options)
    {
        host.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.RequestHeaderEncodingSelector = _ => Encoding.UTF8;
            SetLimits(kestrel.Limits, options.ClientSilence);
            kestrel.Listen(options.Bind, listener =>
            {
                listener.Use(StoppedReaders.Quietly);
                if (options.Certificates is [var own, ..] chain)
                    listener.UseHttps(own, https => https.ServerCertificateChain = chain);

                listener.Use(next => new Http10Middleware(next, kestrel.Limits).ServeAsync);
            });
        });

        if (OperatingSystem.IsLinux())
            host.UseSockets(sockets => StoppedReaders.DropAfter(options.ClientSilence, sockets));
    }

    private static void SetLimits(KestrelServerLimits limits, TimeSpan silence)
    {
        // Each kind of body has a limit of its own, which is named when it is passed.
        limits.MaxRequestBodySize = null;

        // In HTTP/2 the query is a header, and so is each cookie.
        limits.MaxRequestLineSize = HeadBytes;
        limits.MaxRequestHeadersTotalSize = HeadBytes;
        limits.Http2.MaxRequestHeaderFieldSize = HeadBytes;
        limits.MaxRequestHeaderCount = 500;

        // A proxy must be the one to close an idle connection, or it sends requests into one that is closing.
        // Google's load balancers wait ten minutes.
        limits.KeepAliveTimeout = TimeSpan.FromSeconds(620);

        // The default grace of five seconds is less than a few lost packets take.
        limits.MinRequestBodyDataRate = new(bytesPerSecond: 240, gracePeriod: silence);
        limits.MinResponseDataRate = new(bytesPerSecond: 240, gracePeriod: silence);
    }
}
