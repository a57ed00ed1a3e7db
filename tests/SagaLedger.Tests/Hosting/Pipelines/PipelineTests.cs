using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Hosting.Monitoring;
using SagaLedger.Postgres;
using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Hosting.Pipelines;

public class PipelineTests : FollowerTest
{
    [Fact]
    public async Task Records_arrive_from_the_first_entry_with_their_volumes_and_in_bounded_batches()
    {
        await PayAsync(3);
        await Ledger.OpenAsync("ours");

        var pipeline = await ExportAsync("http", new { url = Sink.Url, batching = new { maxItems = 2 } });
        await UntilAsync(pipeline, "lastLogID", "4");

        Assert.Equal([1, 2, 3], Sink.LogIds);
        Assert.Equal([2, 1], Sink.Accepted.Select(posted => posted.Json.AsArray().Count));
        Assert.Equal("application/json", Sink.Accepted.First().Headers.ContentType);
        Assert.Equal(Ledger.Name, Sink.Records.Last()["ledger"]!.ToString());
        Assert.Equal(30, Sink.Records.Last()["data"]!["transaction"].BalanceIn("postCommitVolumes", "ada"));
    }

    [Fact]
    public async Task The_console_names_a_failing_receiver_and_can_retry_it_and_skip_an_entry()
    {
        Sink.AnswerWith(500);
        var url = Sink.Url.Replace("//", "//ada:hunter2@") + "/?key=hunter2";
        var pipeline = await ExportAsync("http", new { url });
        await PayAsync(1);
        await UntilAsync(pipeline, "lastError", "The receiver answered 500.");
        using var staff = new WebConsole.Staff(Ledger);

        var overview = await staff.ReadAsync("");
        var id = staff.TargetOf("skip");

        Assert.Contains($"http to {new Uri(Sink.Url).Authority} failing 1", overview);
        Assert.DoesNotContain("hunter2", overview);
        Assert.Contains("will be tried again", await staff.DoAsync("retry", id));
        await UntilAsync(pipeline, "lastError", "The receiver answered 500.");
        Assert.Contains("Log entry 1 was skipped.", await staff.DoAsync("skip", id));
        await UntilAsync(pipeline, "lag", "0");
    }

    [Fact]
    public async Task A_failing_receiver_shows_its_lag_and_error_without_secrets_and_loses_nothing()
    {
        Sink.AnswerWith(500);
        var url = Sink.Url.Replace("//", "//ada:hunter2@") + "/?key=hunter2";
        var pipeline = await ExportAsync("http", new { url });
        await PayAsync(2);

        await UntilAsync(pipeline, "lastError", "The receiver answered 500.");
        var gauges = Node.Services.GetRequiredService<Gauges>();
        await Eventually(() => Task.FromResult(gauges.Snapshot()["sagaledger.follower.lag"].ContainsValue(2)));
        Assert.Equal(2, (int)(await Ledger.GetAsync("followers")).Data[0]!["lag"]!);
        Assert.Contains(
            "The receiver answered 500.", (await Node.Api.GetAsync($"/_/console/ledgers/{Ledger.Name}")).Text);

        Sink.AnswerWith(200);
        await UntilAsync(pipeline, "lag", "0");
        Assert.Equal([1, 2], Sink.LogIds);
        Assert.Null((await Ledger.GetAsync(pipeline)).Data["lastError"]);
        Assert.Equal("Basic YWRhOmh1bnRlcjI=", Sink.Accepted.First().Headers.Authorization);
        Assert.Contains(Node.Log.Lines, line => line.Contains("answered 500"));
        Assert.DoesNotContain(
            "hunter2", (await Node.Api.GetAsync("/v2/_/exporters")).Text + string.Concat(Node.Log.Lines));
    }

    [Fact]
    public async Task A_reset_in_the_middle_of_the_first_page_sends_everything_again()
    {
        var pipeline = await StallAtTheSecondRecordAsync();

        (await Ledger.PostAsync($"{pipeline}/reset")).Expect(202);

        await UntilAsync(pipeline, "lastLogID", "3");
        Assert.Equal([1, 1, 2, 3], Sink.LogIds);
    }

    [Fact]
    public async Task An_exporter_that_is_replaced_in_the_middle_of_a_page_gets_the_rest_at_its_new_url()
    {
        var pipeline = await StallAtTheSecondRecordAsync();
        var path = $"/v2/_/exporters/{(await Ledger.GetAsync(pipeline)).Data["exporterID"]}";

        (await Node.Api.SendAsync("PUT", path, new { driver = "http", config = new { url = $"{Sink.Url}/new" } }))
            .Expect(204);

        await UntilAsync(pipeline, "lastLogID", "3");
        Assert.Equal(["/", "/new"], Sink.Accepted.Select(posted => posted.Path));
        Assert.Equal([1, 2, 3], Sink.LogIds);
    }

    [Fact]
    public async Task A_redirect_is_a_failure_and_is_not_followed()
    {
        Sink.Answer = http =>
        {
            http.Response.Redirect("/elsewhere", permanent: false, preserveMethod: true);
            return Task.CompletedTask;
        };
        await PayAsync(1);

        await UntilAsync(await ExportAsync("http", new { url = Sink.Url }), "lastError", "The receiver answered 307.");

        Assert.All(Sink.Tried, posted => Assert.Equal("/", posted.Path));
    }

    [Fact]
    public async Task A_receiver_that_hangs_delays_no_other_and_one_that_answers_without_end_is_left()
    {
        await using var endless = await Sink.StartAsync();
        endless.Answer = async http =>
        {
            while (!http.RequestAborted.IsCancellationRequested)
                await http.Response.WriteAsync(new string('x', 10_000), http.RequestAborted);
        };
        Sink.Hang();
        var stuck = await ExportAsync("http", new { url = Sink.Url });
        var other = await ExportAsync("http", new { url = endless.Url });

        await PayAsync(1);
        await Sink.UntilAsync(sink => !sink.Tried.IsEmpty);
        await PayAsync(1);

        await UntilAsync(other, "lastLogID", "2");
        Assert.Equal(2, (int)(await Ledger.GetAsync(stuck)).Data["lag"]!);
    }

    [Fact]
    public async Task A_stopped_pipeline_stays_stopped_across_a_restart_and_a_reset_sends_all_again()
    {
        var pipeline = await ExportAsync("http", new { url = Sink.Url });
        var witness = await ExportAsync("noop", new { });
        await PayAsync(1);
        await UntilAsync(pipeline, "lastLogID", "1");
        (await Ledger.PostAsync($"{pipeline}/stop")).Expect(202);

        await RestartAsync();
        await PayAsync(1);
        await UntilAsync(witness, "lastLogID", "2");
        (await Ledger.PostAsync($"{pipeline}/stop")).Refused(404, "NOT_FOUND", "already stopped");
        Assert.Equal([1], Sink.LogIds);

        (await Ledger.PostAsync($"{pipeline}/start")).Expect(202);
        await UntilAsync(pipeline, "lastLogID", "2");
        (await Ledger.PostAsync($"{pipeline}/reset")).Expect(202);
        await UntilAsync(pipeline, "lastLogID", "2");
        Assert.Equal([1, 2, 1, 2], Sink.LogIds);
    }

    [Fact]
    public async Task A_replaced_exporter_goes_on_from_its_cursor_and_a_deleted_one_takes_its_pipelines()
    {
        var pipeline = await ExportAsync("noop", new { });
        var exporterID = (await Ledger.GetAsync(pipeline)).Data["exporterID"];
        await PayAsync(1);
        await UntilAsync(pipeline, "lastLogID", "1");

        var replacement = new { driver = "http", config = new { url = Sink.Url } };
        (await Node.Api.SendAsync("PUT", $"/v2/_/exporters/{exporterID}", replacement)).Expect(204);
        await PayAsync(1);
        await UntilAsync(pipeline, "lastLogID", "2");

        Assert.Equal([2], Sink.LogIds);
        (await Ledger.PostAsync("pipelines", new { exporterID })).Invalid("already has");
        (await (await Node.Api.NewLedgerAsync()).PostAsync($"{pipeline}/reset")).Expect(404);
        (await Node.Api.SendAsync("DELETE", $"/v2/_/exporters/{exporterID}")).Expect(204);
        Assert.Empty(await Database.QueryAsync(Node.PostgresUri, "select id from _default.followers"));
        (await Ledger.PostAsync("pipelines", new { exporterID })).Invalid("exporterID");
    }

    [Fact]
    public async Task Two_nodes_deliver_each_entry_once_and_in_order()
    {
        await using var second = await StartNodeAsync(Node.PostgresUri);
        var pipeline = await ExportAsync("http", new { url = Sink.Url });

        await AtOnce(2, async half =>
        {
            for (var i = 0; i < 50; i++)
                (await (Ledger with { Api = (half == 0 ? Node : second).Api }).CreateAsync("world", "ada", 1)).Expect();

            return half;
        });
        await UntilAsync(pipeline, "lastLogID", "100");

        Assert.Equal(Enumerable.Range(1, 100), Sink.LogIds);
    }

    [Fact]
    public async Task A_node_that_is_killed_in_a_delivery_is_relieved_by_another()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using (var doomed =
            await NodeProcess.StartAsync("serve", "--postgres-uri", uri, "--experimental-exporters"))
        {
            Sink.Hang();
            var ledger = await doomed.Api.NewLedgerAsync();
            var exporter = await doomed.Api.PostAsync(
                "/v2/_/exporters", new { driver = "http", config = new { url = Sink.Url } });
            (await ledger.PostAsync("pipelines", new { exporterID = exporter.Data["id"] })).Expect();
            (await ledger.CreateAsync("world", "ada", 1)).Expect();
            await Sink.UntilAsync(sink => !sink.Tried.IsEmpty);
            await doomed.Process.SignalAsync("KILL");
            await doomed.Process.WaitAsync();
        }

        Sink.AnswerWith(200);
        await using var heir = await StartNodeAsync(uri);
        await Sink.UntilAsync(sink => !sink.Accepted.IsEmpty);

        Assert.Equal([1], Sink.LogIds);
    }

    [Fact]
    public async Task A_purged_bucket_takes_its_pipelines()
    {
        await ExportAsync("noop", new { }, await Node.Api.NewLedgerAsync(new { bucket = "old" }, "eu"));
        (await Node.Api.SendAsync("DELETE", "/v2/_/buckets/old")).Expect();

        Assert.True(await Node.Services.GetRequiredService<LedgerDatabase>().Catalog.PurgeAsync("old", TimeSpan.Zero));

        Assert.Empty((await (await Node.Api.NewLedgerAsync(new { bucket = "old" }, "eu")).GetAsync("pipelines")).Rows);
    }

    private async Task PayAsync(int times)
    {
        for (var i = 0; i < times; i++)
            (await Ledger.CreateAsync("world", "ada", 10)).Expect();
    }

    private async Task<string> StallAtTheSecondRecordAsync()
    {
        await PayAsync(3);
        Sink.Answer = http => Task.Delay(Sink.Tried.Count == 2 ? Timeout.Infinite : 0, http.RequestAborted);
        var pipeline = await ExportAsync("http", new { url = Sink.Url, batching = new { maxItems = 1 } });
        await Sink.UntilAsync(sink => sink.Tried.Count == 2);
        return pipeline;
    }
}
