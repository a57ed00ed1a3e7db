using SagaLedger.Server.Monitoring;

namespace SagaLedger.Cli.Flags;

/// <summary>OpenTelemetry's standard settings, and Formance's own for each signal.</summary>
internal static class TelemetryFlags
{
    private static readonly Flag<string?> Endpoint =
        Flag.Text("--otel-exporter-otlp-endpoint", "URL", "Send traces and metrics to this OTLP collector");

    private static readonly Flag<string?> Protocol =
        Flag.Text("--otel-exporter-otlp-protocol", "grpc|http/protobuf", "How to send them [default: grpc]");

    private static readonly Flag<string?> ServiceName = Flag.Text(
        "--otel-service-name", "NAME", "[default: sagaledger]");
    private static readonly Signal Traces = new("--otel-traces-exporter");
    private static readonly Signal Metrics = new("--otel-metrics-exporter");

    public static Option[] All => [Endpoint, Protocol, ServiceName, .. Traces.Options, .. Metrics.Options];

    public static TelemetryOptions Read(ParseResult line) =>
        new(Traces.Read(line), Metrics.Read(line), ServiceName.Of(line) ?? "sagaledger");

    private sealed class Signal(string name)
    {
        private readonly Flag<string?> exporter = Flag.Text(name, "", "").Hide();
        private readonly Flag<string?> endpoint = Flag.Text($"{name}-otlp-endpoint", "", "").Hide();
        private readonly Flag<string?> mode = Flag.Text($"{name}-otlp-mode", "", "").Hide();
        private readonly Flag<bool> insecure = Flag.Switch($"{name}-otlp-insecure", "").Hide();

        public Option[] Options => [exporter, endpoint, mode, insecure];

        public OtlpTarget? Read(ParseResult line)
        {
            var chosen = exporter.Of(line);
            if (chosen is not (null or "otlp" or "none" or "prometheus"))
                throw new UsageException($"{name} supports only otlp.");

            var isHttp = (mode.Of(line) ?? Protocol.Of(line))?.StartsWith("http", StringComparison.Ordinal) ?? false;
            var address = endpoint.Of(line) ?? Endpoint.Of(line)
                ?? (chosen == "otlp" ? $"http://localhost:{(isHttp ? 4318 : 4317)}" : null);
            if (address is null || chosen is "none" or "prometheus")
                return null;

            var url = address.Contains("://", StringComparison.Ordinal)
                ? address
                : $"{(insecure.Of(line) ? "http" : "https")}://{address}";
            return Uri.TryCreate(url, UriKind.Absolute, out var uri)
                ? new(uri, isHttp)
                : throw new UsageException("The OTLP endpoint is not a URL.");
        }
    }
}
