using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Cli;

public class FollowerFlagTests
{
    [Fact]
    public async Task A_server_publishes_while_a_worker_without_flags_runs_its_pipelines()
    {
        await using var sink = await Sink.StartAsync();
        var uri = await Servers.NewDatabaseAsync();
        await using var server = await NodeProcess.StartAsync(
            "serve", "--postgres-uri", uri, "--worker=false", "--experimental-exporters",
            "--experimental-numscript-interpreter", "--publisher-http-enabled",
            "--publisher-topic-mapping", $"*:{sink.Url}");
        await using var worker = await NodeProcess.StartAsync(
            "worker", "--postgres-uri", uri, "--worker-bucket-cleanup-schedule", "@every 2s",
            "--worker-pipelines-pull-interval", "100ms");
        var ledger = await server.Api.NewLedgerAsync();
        var exporter = await server.Api.PostAsync("/v2/_/exporters", new { driver = "stdout", config = new { } });
        (await ledger.PostAsync("pipelines", new { exporterID = exporter.Data["id"] })).Expect();

        (await ledger.CreateAsync("world", "ada", 5)).Expect();

        await sink.UntilAsync(_ => !sink.Accepted.IsEmpty && worker.Process.Printed.Contains("\"ledger\":"));
        Assert.Equal("COMMITTED_TRANSACTIONS", sink.Accepted.First().Json["type"]!.ToString());
        Assert.Contains($"\n  \"ledger\": \"{ledger.Name}\"", worker.Process.Printed);
        AssertJson(
            """["experimental-exporters", "experimental-numscript-interpreter"]""",
            (await server.Api.GetAsync("/_info")).Data["experimentalFeatures"]);
    }
}
