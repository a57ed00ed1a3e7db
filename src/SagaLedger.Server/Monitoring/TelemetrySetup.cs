using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using SagaLedger.Hosting.Monitoring;

namespace SagaLedger.Server.Monitoring;

internal static class TelemetrySetup
{
    public static void AddTelemetry(this IServiceCollection services, TelemetryOptions options)
    {
        var telemetry = services.AddOpenTelemetry()
            .ConfigureResource(resource => Describe(resource, options.ServiceName))
            .WithMetrics(metrics =>
            {
                metrics.AddMeter(SagaLedgerOptions.TelemetryName, "System.Runtime");
                metrics.AddView(instrument => instrument.Meter.Name == SagaLedgerOptions.TelemetryName
                    ? new MetricStreamConfiguration { CardinalityLimit = SeriesOf(instrument.Name) }
                    : null);
                metrics.AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0);
                if (options.Metrics is { } target)
                    metrics.AddOtlpExporter("metrics", otlp => Aim(otlp, target));
            });

        if (options.Traces is { } collector)
        {
            telemetry.WithTracing(traces => traces
                .AddSource(SagaLedgerOptions.TelemetryName)
                .AddAspNetCoreInstrumentation(
                    http => http.Filter = context => !context.Request.Path.StartsWithSegments("/_"))
                .AddOtlpExporter("traces", otlp => Aim(otlp, collector)));
        }
    }

    public static void MapMetrics(this IEndpointRouteBuilder app)
    {
        var gauges = app.ServiceProvider.GetRequiredService<Gauges>();

        // Formance's client asks this route for JSON.
        app.MapPrometheusScrapingEndpoint(
            "/_/metrics", meterProvider: null, optionsName: null, configureBranchedPipeline: branch =>
            branch.Use((http, next) => http.Request.Headers.Accept is [{ } accepted]
                && accepted.StartsWith("application/json", StringComparison.Ordinal)
                ? Reply.Json(gauges.Snapshot()).ExecuteAsync(http)
                : next(http)));
    }

    // Outcomes are counted by code as well as by ledger.
    private static int SeriesOf(string metric) =>
        (Engine.BoundedLabels.Most + 100) * (metric == "sagaledger.outcomes" ? 16 : 1);

    // Each line overrules those before it.
    private static void Describe(ResourceBuilder resource, string? serviceName)
    {
        resource.AddService("sagaledger", serviceVersion: Product.Version);
        resource.AddEnvironmentVariableDetector();
        if (serviceName is not null)
            resource.AddAttributes([new("service.name", serviceName)]);
    }

    private static void Aim(OtlpExporterOptions otlp, OtlpTarget target)
    {
        otlp.Protocol = target.IsHttp ? OtlpExportProtocol.HttpProtobuf : OtlpExportProtocol.Grpc;
        otlp.Endpoint = target.Endpoint;
        otlp.Headers = target.Headers;
        otlp.TimeoutMilliseconds = target.TimeoutMilliseconds ?? otlp.TimeoutMilliseconds;
        otlp.Compression = target.IsGzipped ? OtlpExportCompression.GZip : OtlpExportCompression.None;
    }
}
