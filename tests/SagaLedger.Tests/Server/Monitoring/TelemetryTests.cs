using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using RabbitMQ.Client;
using SagaLedger.Tests.RabbitMq;

namespace SagaLedger.Tests.Server.Monitoring;

public class TelemetryTests : BrokerTest
{
    [Fact]
    public async Task A_trace_follows_a_transfer_from_its_header_through_reserve_and_finalize()
    {
        var (rest, amqp) = (ActivityTraceId.CreateRandom(), ActivityTraceId.CreateRandom());
        ConcurrentQueue<Activity> spans = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name is "SagaLedger" or "Microsoft.AspNetCore",
            Sample = (ref start) => start.Parent.TraceId == rest || start.Parent.TraceId == amqp
                ? ActivitySamplingResult.AllDataAndRecorded
                : ActivitySamplingResult.None,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);

        await Ledger.PostAsync(
            "transfers", new { movements = new[] { Leg("ada", "shop", 1) } }, ("traceparent", Of(rest)));
        var headers = new Dictionary<string, object?> { ["traceparent"] = Of(amqp) };
        await Rabbit.SendAsync(Command("traced", "ada", "shop", 1), new BasicProperties { Headers = headers });
        await Events.WaitForAsync(2);

        await Eventually(() => Task.FromResult(spans.Count(span => span.OperationName == "write") == 2));
        Assert.All([rest, amqp], trace => Assert.Equal(
            ["resolve", "reserve", "validate again", "finalize", "write"],
            spans.Where(span => span.TraceId == trace && span.Source.Name == "SagaLedger")
                .Select(s => s.OperationName)));

        static string Of(ActivityTraceId trace) => $"00-{trace}-{ActivitySpanId.CreateRandom()}-01";
    }

    [Fact]
    public async Task Prometheus_reads_outcomes_latency_turns_queues_sagas_and_lag()
    {
        // Nodes in one process share their instruments, and the first to stop would end them for all.
        await using var server =
            await NodeProcess.StartAsync("serve", "--postgres-uri", Node.PostgresUri, "--rabbitmq-uri", BrokerUri);
        var ledger = Ledger with { Api = server.Api };
        (await ledger.PayAsync("ada", "shop", 101)).Expect(422);
        await ledger.HoldAsync("held", "ada", "shop", 1);
        string[] names =
        [
            "sagaledger_write_duration_seconds_bucket", "sagaledger_turn_size_bucket", "sagaledger_writer_queue_depth",
            "sagaledger_oldest_reserved_saga_age_seconds", "sagaledger_event_lag", "sagaledger_broker_queue_depth",
        ];

        var page = "";
        await Eventually(async () => names.All((page = (await server.Api.GetAsync("/_/metrics")).Text).Contains));

        Assert.Matches($"sagaledger_outcomes_total{{.*code=\"INSUFFICIENT_FUND\".*{Ledger.Name}.*}} 1\\b", page);
        var manual = Repository.Read("docs/configuration.md");
        Assert.All(names, name => Assert.Contains(name.Replace("_bucket", ""), manual));
    }

    [Fact]
    public async Task Traces_and_metrics_reach_an_otlp_collector()
    {
        ConcurrentDictionary<string, string> received = [];
        await using var collector = await LoopbackSite.StartAsync(async http =>
        {
            var body = await new StreamReader(http.Request.Body, Encoding.Latin1).ReadToEndAsync();
            received.AddOrUpdate(http.Request.Path, body, (_, earlier) => earlier + body);
        });
        await using var server = await NodeProcess.StartAsync(
            "serve", "--worker=false", "--postgres-uri", Node.PostgresUri,
            "--otel-exporter-otlp-endpoint", collector.Urls.First(), "--otel-exporter-otlp-protocol", "http/protobuf");

        (await (Ledger with { Api = server.Api }).PayAsync("ada", "shop", 1, id: "exported")).Expect(201);
        await server.Process.StopAsync();

        Assert.All(["exported", "finalize"], word => Assert.Contains(word, received["/v1/traces"]));
        Assert.Contains("sagaledger.outcomes", received["/v1/metrics"]);
    }
}
