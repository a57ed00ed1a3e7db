using System.Net;

namespace SagaLedger.Cli.Commands;

/// <summary>A container's health check. It finds the server by the variables that the server itself reads.</summary>
internal static class HealthCheckCommand
{
    private static readonly Flag<TimeSpan> Patience =
        Flag.Duration("--healthcheck-timeout", "How long to wait for the answer", "8s");

    public static Command Create()
    {
        var command = new Command("healthcheck", "Exit with 0 if the server with this --bind and --tls-cert is ready")
            .With([ServeCommand.Bind, AccessFlags.Certificate, Patience]);

        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult line, CancellationToken cancellation)
    {
        var scheme = AccessFlags.Certificate.Of(line) is null ? "http" : "https";
        var bind = ServeCommand.Bind.Of(line) ?? new(IPAddress.Loopback, ServeCommand.DefaultPort);
        var url = new Uri($"{scheme}://{new IPEndPoint(Reachable(bind.Address), bind.Port)}/_/healthcheck");

        // The certificate is for the server's public name, and its file may be newer. Nothing secret is sent.
        using var handler = new HttpClientHandler
        {
            UseProxy = false,
            ServerCertificateCustomValidationCallback = HttpClientHandler.DangerousAcceptAnyServerCertificateValidator,
        };

        using var client = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        waiting.CancelAfter(Patience.Of(line));
        try
        {
            using var answer = await client.GetAsync(url, waiting.Token);
            Console.WriteLine(await answer.Content.ReadAsStringAsync(waiting.Token));
            return answer.IsSuccessStatusCode ? ExitCodes.Done : ExitCodes.Failed;
        }
        catch (HttpRequestException fault)
        {
            return ExitCodes.Fail(ExitCodes.Failed, $"{url} does not answer: {fault.GetBaseException().Message}");
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return ExitCodes.Fail(ExitCodes.Failed, $"{url} does not answer in time.");
        }
    }

    // A server on [::] takes IPv4 too, and a container often has no ::1.
    private static IPAddress Reachable(IPAddress bound) =>
        bound.Equals(IPAddress.Any) || bound.Equals(IPAddress.IPv6Any) ? IPAddress.Loopback : bound;
}
