using System.Diagnostics.Metrics;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using SagaLedger.Engine;

namespace SagaLedger.Server.Monitoring;

/// <param name="IsHttp">Whether it speaks OTLP over HTTP rather than gRPC.</param>
public sealed record OtlpTarget(Uri Endpoint, bool IsHttp);

public sealed record TelemetryOptions(
    OtlpTarget? Traces = null, OtlpTarget? Metrics = null, string ServiceName = "sagaledger");

internal static class TelemetrySetup
{
    public static void AddTelemetry(this IServiceCollection services, TelemetryOptions options)
    {
        services.AddSingleton(provider => provider.GetRequiredService<IMeterFactory>().Create(Telemetry.Name));
        services.AddSingleton<Gauges>();

        var telemetry = services.AddOpenTelemetry()
            .ConfigureResource(
                resource => resource.AddService(options.ServiceName, serviceVersion: ServerInfo.Current.Version))
            .WithMetrics(metrics =>
            {
                metrics.AddMeter(Telemetry.Name, "System.Runtime");
                metrics.AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0);
                if (options.Metrics is { } target)
                    metrics.AddOtlpExporter("metrics", otlp => Aim(otlp, target, "v1/metrics"));
            });

        if (options.Traces is { } collector)
        {
            telemetry.WithTracing(traces => traces
                .AddSource(Telemetry.Name)
                .AddAspNetCoreInstrumentation(
                    http => http.Filter = context => !context.Request.Path.StartsWithSegments("/_"))
                .AddOtlpExporter("traces", otlp => Aim(otlp, collector, "v1/traces")));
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

    private static void Aim(OtlpExporterOptions otlp, OtlpTarget target, string path)
    {
        otlp.Protocol = target.IsHttp ? OtlpExportProtocol.HttpProtobuf : OtlpExportProtocol.Grpc;
        otlp.Endpoint = target is { IsHttp: true, Endpoint.AbsolutePath: "/" }
            ? new(target.Endpoint, path)
            : target.Endpoint;
    }
}
