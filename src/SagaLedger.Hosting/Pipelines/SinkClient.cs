using System.Net;
using System.Net.Sockets;
using SagaLedger.Hosting.Following;
using SagaLedger.Hosting.Operations;

namespace SagaLedger.Hosting.Pipelines;

/// <summary>
/// Posts to receivers that nobody vouches for. It follows no redirect, reaches no link-local address, and reads only
/// the status of an answer.
/// </summary>
internal sealed class SinkClient(HostingOptions options) : IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        ActivityHeadersPropagator = null,
        ConnectTimeout = TimeSpan.FromSeconds(10),
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        MaxResponseDrainSize = 64 << 10,

        // A proxy would resolve the name itself, out of reach of the check.
        UseProxy = false,
        ConnectCallback = ConnectAsync,
    })
    {
        Timeout = options.Followers.AnswerTimeout,
    };

    public async Task PostAsync(
        SinkUrl url, ReadOnlyMemory<byte> json, (string Name, string Value)[] headers, CancellationToken cancellation)
    {
        try
        {
            using var response = await SendAgainIfClosedAsync();
            if (!response.IsSuccessStatusCode)
            {
                var status = (int)response.StatusCode;
                throw new DeliveryException($"The receiver answered {status}.")
                {
                    Status = status,
                    Pause = PauseOf(response),
                };
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new DeliveryException(
                $"The receiver did not connect, or did not answer within {Durations.Describe(http.Timeout)}.");
        }
        catch (HttpRequestException fault)
        {
            throw new DeliveryException(Explain(fault));
        }

        // A receiver may close a connection just as it is used again, and one of HTTP/1.0 closes each.
        async Task<HttpResponseMessage> SendAgainIfClosedAsync()
        {
            try
            {
                return await SendAsync(url, json, headers, cancellation);
            }
            catch (HttpRequestException fault) when (fault.InnerException is IOException)
            {
                return await SendAsync(url, json, headers, cancellation);
            }
        }
    }

    public void Dispose() => http.Dispose();

    private async Task<HttpResponseMessage> SendAsync(
        SinkUrl url, ReadOnlyMemory<byte> json, (string Name, string Value)[] headers, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, url.Target);
        request.Content = new ReadOnlyMemoryContent(json) { Headers = { ContentType = new("application/json") } };
        request.Headers.Authorization = url.Credentials;
        request.Headers.UserAgent.Add(new("SagaLedger", Product.Version));
        foreach (var (name, value) in headers)
            request.Headers.Add(name, value);

        return await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
    }

    private static TimeSpan? PauseOf(HttpResponseMessage response)
    {
        var asked = response.Headers.RetryAfter;
        return (asked?.Delta ?? asked?.Date - TimeProvider.System.GetUtcNow()) is { Ticks: > 0 } pause
            ? TimeSpan.FromTicks(Math.Min(pause.Ticks, TimeSpan.TicksPerHour))
            : null;
    }

    // The library's own messages can quote the answer, which whoever chose the URL may have no right to read.
    private static string Explain(HttpRequestException fault) => fault switch
    {
        { InnerException: DeliveryException ours } => ours.Message,
        { InnerException: SocketException socket } => $"The receiver cannot be reached: {socket.SocketErrorCode}.",
        { HttpRequestError: HttpRequestError.SecureConnectionError } => "The receiver's TLS handshake failed.",
        _ => "The receiver hung up, or did not answer in HTTP.",
    };

    // The addresses that are checked are the very ones that are used, so a name cannot change in between.
    private static async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancel)
    {
        var addresses = await Dns.GetHostAddressesAsync(context.DnsEndPoint.Host, cancel);
        var allowed = Array.FindAll(addresses, address => !SinkUrl.IsLinkLocal(address));
        if (allowed is [])
            throw new DeliveryException("The receiver's name leads to a link-local address.");

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(allowed, context.DnsEndPoint.Port, cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
