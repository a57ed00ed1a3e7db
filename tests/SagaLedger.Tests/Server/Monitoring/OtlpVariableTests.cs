using System.Collections.Concurrent;
using System.IO.Compression;
using System.Text;
using Microsoft.AspNetCore.Builder;

namespace SagaLedger.Tests.Server.Monitoring;

public class OtlpVariableTests : LedgerTest
{
    private readonly ConcurrentQueue<Export> exports = [];

    [Fact]
    public async Task Both_signals_go_under_the_shared_endpoint_with_its_headers_and_the_resource()
    {
        await using var collector = await StartCollectorAsync();

        await PayAndStopAsync(new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"{collector.Urls.First()}/otlp",
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_EXPORTER_OTLP_HEADERS"] = "X-Team=books%2Ctax, Authorization=Basic%20YQ==",
            ["OTEL_RESOURCE_ATTRIBUTES"] = "service.name=overruled,service.instance.id=node-seven",
            ["OTEL_SERVICE_NAME"] = "treasury",
        });

        Assert.Equal(
            [("/otlp/v1/metrics", "Basic YQ=="), ("/otlp/v1/traces", "Basic YQ==")],
            exports.Select(export => (export.Path, export.Authorization)).Distinct().Order());
        Assert.All(exports, export => Assert.All(["treasury", "node-seven"], w => Assert.Contains(w, export.Body)));
        Assert.DoesNotContain(exports, export => export.Body.Contains("overruled"));
    }

    [Fact]
    public async Task The_variables_of_one_signal_overrule_the_shared_ones()
    {
        await using var collector = await StartCollectorAsync();

        await PayAndStopAsync(new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"{collector.Urls.First()}/otlp/",
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "grpc",
            ["OTEL_EXPORTER_OTLP_HEADERS"] = "Authorization=shared",
            ["OTEL_EXPORTER_OTLP_METRICS_PROTOCOL"] = "http/protobuf",
            ["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"] = "http/protobuf",
            ["OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"] = $"{collector.Urls.First()}/spans",
            ["OTEL_EXPORTER_OTLP_TRACES_HEADERS"] = "Authorization=own",
            ["OTEL_EXPORTER_OTLP_TRACES_COMPRESSION"] = "gzip",
            ["OTEL_RESOURCE_ATTRIBUTES"] = "service.name=treasury",
        });

        Assert.Equal(
            [("/otlp/v1/metrics", "shared", false), ("/spans", "own", true)],
            exports.Select(export => (export.Path, export.Authorization, export.IsGzipped)).Distinct().Order());
        Assert.All(exports, export => Assert.Contains("treasury", export.Body));
    }

    [Fact]
    public async Task The_sampler_and_the_export_interval_are_followed()
    {
        await using var collector = await StartCollectorAsync();
        await using var server = await StartAsync(new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"{collector.Urls.First()}/v1/traces",
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_TRACES_SAMPLER"] = "traceidratio",
            ["OTEL_TRACES_SAMPLER_ARG"] = "0",
            ["OTEL_METRIC_EXPORT_INTERVAL"] = "200",
        });

        await (Ledger with { Api = server.Api }).OpenAsync("ada", holding: 1);
        await Eventually(() => Task.FromResult(exports.Count >= 3), seconds: 50);
        await server.Process.StopAsync();

        Assert.Equal(["/v1/metrics"], exports.Select(export => export.Path).Distinct());
    }

    [Fact]
    public async Task A_disabled_sdk_exports_nothing_and_prometheus_still_reads()
    {
        await using var collector = await StartCollectorAsync();
        await using var server = await StartAsync(new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.First(),
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_SDK_DISABLED"] = "true",
        });

        await (Ledger with { Api = server.Api }).OpenAsync("ada", holding: 1);
        var scraped = await server.Api.GetAsync("/_/metrics");
        await server.Process.StopAsync();

        Assert.Contains("sagaledger_outcomes_total", scraped.Text);
        Assert.Empty(exports);
    }

    [Fact]
    public async Task Malformed_headers_are_refused_without_being_repeated()
    {
        await using var server = Child.SagaLedger(["serve", "--postgres-uri", Node.PostgresUri], new()
        {
            ["BIND"] = "127.0.0.1:0",
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://127.0.0.1:{Ports.Next()}",
            ["OTEL_EXPORTER_OTLP_HEADERS"] = "Authorization: s3cret",
        });

        var refused = await server.WaitAsync();

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("OTEL_EXPORTER_OTLP_HEADERS", refused.Errors);
        Assert.DoesNotContain("s3cret", refused.Errors);
    }

    private Task<NodeProcess> StartAsync(Dictionary<string, string> variables) => NodeProcess.StartAsync(bind =>
        Child.SagaLedger(["serve", "--worker=false", "--postgres-uri", Node.PostgresUri, "--bind", bind], variables));

    private async Task PayAndStopAsync(Dictionary<string, string> variables)
    {
        await using var server = await StartAsync(variables);
        await (Ledger with { Api = server.Api }).OpenAsync("ada", holding: 1);
        (await server.Process.StopAsync()).Succeeded();
    }

    private Task<WebApplication> StartCollectorAsync() => LoopbackSite.StartAsync(async http =>
    {
        var request = http.Request;
        var isGzipped = request.Headers.ContentEncoding == "gzip";
        var body = isGzipped ? new GZipStream(request.Body, CompressionMode.Decompress) : request.Body;
        using var reader = new StreamReader(body, Encoding.Latin1);
        var text = await reader.ReadToEndAsync();
        exports.Enqueue(new(request.Path, $"{request.Headers.Authorization}", isGzipped, text));
    });

    private sealed record Export(string Path, string Authorization, bool IsGzipped, string Body);
}
