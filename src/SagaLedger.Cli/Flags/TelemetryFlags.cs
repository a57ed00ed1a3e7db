using System.Text.RegularExpressions;
using SagaLedger.Server.Monitoring;

namespace SagaLedger.Cli.Flags;

/// <summary>OpenTelemetry's standard settings, and Formance's own for each signal.</summary>
internal static partial class TelemetryFlags
{
    private static readonly Flag<string?> Endpoint =
        Flag.Text("--otel-exporter-otlp-endpoint", "URL", "Send traces and metrics to this OTLP collector");

    private static readonly Flag<string?> Protocol =
        Flag.Text("--otel-exporter-otlp-protocol", "grpc|http/protobuf", "The OTLP protocol [default: grpc]");

    private static readonly Flag<string?> ServiceName =
        Flag.Text("--otel-service-name", "NAME", "The service's name in traces and metrics [default: sagaledger]");

    private static readonly Signal Traces = new("traces");
    private static readonly Signal Metrics = new("metrics");

    public static Option[] All => [Endpoint, Protocol, ServiceName, .. Traces.Options, .. Metrics.Options];

    public static TelemetryOptions Read(ParseResult line)
    {
        // The library is not told of this one, since it would take /_/metrics down with the exports.
        if (IsTrue(Variable("OTEL_SDK_DISABLED")))
            return new();

        var names = Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal) && Variable(name) is not null);

        return new(Traces.Read(line), Metrics.Read(line), ServiceName.Of(line))
        {
            SdkSettings = names.ToDictionary(name => name, Variable),
        };
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;

    private static bool IsTrue(string? text) => "true".Equals(text, StringComparison.OrdinalIgnoreCase);

    // The library reads a signal's own variables only when it also exports logs, and knows nothing of our flags.
    private sealed class Signal(string name)
    {
        private readonly Flag<string[]> exporters = Flag.List($"--otel-{name}-exporter", "", "").Hide();
        private readonly Flag<string?> endpoint = Flag.Text($"--otel-{name}-exporter-otlp-endpoint", "", "").Hide();
        private readonly Flag<string?> mode = Flag.Text($"--otel-{name}-exporter-otlp-mode", "", "").Hide();
        private readonly Flag<bool> insecure = Flag.Switch($"--otel-{name}-exporter-otlp-insecure", "").Hide();

        public Option[] Options => [exporters, endpoint, mode, insecure];

        public OtlpTarget? Read(ParseResult line)
        {
            // As the specification asks, a value that is not known gets a warning, and is passed over.
            var given = Array.ConvertAll(exporters.Of(line), exporter => exporter.ToLowerInvariant());
            string[] chosen = [.. given.Intersect(["otlp", "none", "prometheus"])];
            foreach (var unknown in given.Except(chosen))
            {
                Console.Error.WriteLine(
                    $"Warning: OTEL_{name.ToUpperInvariant()}_EXPORTER ({exporters.Option.Name}) supports only otlp, "
                    + $"so {UserText.Quote(unknown)} is ignored.");
            }

            if (chosen is not [] && !chosen.Contains("otlp"))
                return null;

            var protocol = mode.Of(line) ?? Own("PROTOCOL") ?? Protocol.Of(line) ?? "grpc";
            var isHttp = protocol.StartsWith("http", StringComparison.OrdinalIgnoreCase);
            if (FindEndpoint(line, isHttp, isAskedFor: chosen is not []) is not { } url)
                return null;

            return new(url, isHttp)
            {
                Headers = CheckHeaders(Setting("HEADERS")),
                TimeoutMilliseconds = int.TryParse(Setting("TIMEOUT"), out var time) && time > 0 ? time : null,
                IsGzipped = "gzip".Equals(Setting("COMPRESSION"), StringComparison.OrdinalIgnoreCase),
            };
        }

        // They are usually secrets, so the error does not repeat them.
        private static string? CheckHeaders(string? headers)
        {
            var pairs = headers?.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            if (pairs is null)
                return null;

            return pairs.All(pair => pair.IndexOf('=', StringComparison.Ordinal) > 0)
                ? string.Join(',', pairs)
                : throw new UsageException("OTEL_EXPORTER_OTLP_HEADERS, or a signal's own: write NAME=VALUE,…");
        }

        private Uri? FindEndpoint(ParseResult line, bool isHttp, bool isAskedFor)
        {
            // Formance's flag is a host and a port, or else a whole URL.
            if (endpoint.Of(line) is { } formance)
            {
                var given = ToUrl(formance, line);
                return isHttp && given.AbsolutePath == "/" ? Under(given) : given;
            }

            if (Own("ENDPOINT") is { } own)
                return ToUrl(own, line);

            var shared = Endpoint.Of(line) ?? (isAskedFor ? $"http://localhost:{(isHttp ? 4318 : 4317)}" : null);
            if (shared is null)
                return null;

            return isHttp ? Under(ToUrl(shared, line)) : ToUrl(shared, line);
        }

        private Uri Under(Uri collector)
        {
            // Some give one signal's whole URL as the shared one.
            var root = SignalPath().Replace(collector.AbsolutePath.TrimEnd('/'), "");
            return new UriBuilder(collector) { Path = $"{root}/v1/{name}" }.Uri;
        }

        private Uri ToUrl(string address, ParseResult line)
        {
            var scheme = insecure.Of(line) || IsTrue(Setting("INSECURE")) ? "http" : "https";
            var text = address.Contains("://", StringComparison.Ordinal) ? address : $"{scheme}://{address}";
            return Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is ("http" or "https")
                ? url
                : throw new UsageException("The OTLP endpoint is not an http or https URL.");
        }

        private string? Own(string setting) => Variable($"OTEL_EXPORTER_OTLP_{name.ToUpperInvariant()}_{setting}");

        private string? Setting(string setting) => Own(setting) ?? Variable($"OTEL_EXPORTER_OTLP_{setting}");
    }

    [GeneratedRegex(@"/v1/(traces|metrics)\z")]
    private static partial Regex SignalPath();
}
