using SagaLedger.Hosting.Pipelines;
using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Hosting.Pipelines;

public class HttpPublisherTests : FollowerTest
{
    private protected override FollowerOptions Options => base.Options with
    {
        HasExporters = false,
        Publisher = new([$"*:{Sink.Url}/all", $"DELETED_METADATA:{Sink.Url}/deleted"]),
    };

    [Fact]
    public async Task Formances_events_outlast_an_outage_and_a_restart_in_order()
    {
        Sink.AnswerWith(503);
        var created = (await Ledger.CreateAsync("world", "ada", 5)).Data;
        (await Ledger.PostAsync("transactions/1/metadata", new { note = "ok" })).Expect();
        (await Ledger.SendAsync("DELETE", "transactions/1/metadata/note")).Expect();
        var reversal = (await Ledger.PostAsync("transactions/1/revert")).Data;
        await Sink.UntilAsync(sink => !sink.Tried.IsEmpty);

        await RestartAsync();
        Sink.AnswerWith(200);
        await Sink.UntilAsync(sink => sink.Accepted.Count == 4);

        Assert.Equal(
            [
                "/all COMMITTED_TRANSACTIONS", "/all SAVED_METADATA", "/deleted DELETED_METADATA",
                "/all REVERTED_TRANSACTION",
            ],
            Sink.Accepted.Select(posted => $"{posted.Path} {posted.Json["type"]}"));
        var payloads = Sink.Accepted.Select(posted => posted.Json["payload"]!).ToList();
        AssertJson(created["postCommitVolumes"]!.ToJsonString(), payloads[0]["transactions"]![0]!["postCommitVolumes"]);
        AssertJson(
            $$$"""{"ledger":"{{{Ledger.Name}}}","targetType":"TRANSACTION","targetId":"1","metadata":{"note":"ok"}}""",
            payloads[1]);
        AssertJson(reversal["postings"]!.ToJsonString(), payloads[3]["revertTransaction"]!["postings"]);
        Assert.Equal(5, payloads[3]["revertedTransaction"].BalanceIn("postCommitVolumes", "ada"));
        Assert.Equal(Sink.Tried.First().Headers["Message-Uuid"], Sink.Accepted.First().Headers["Message-Uuid"]);
    }

    [Fact]
    public async Task Exporters_and_pipelines_have_no_routes_without_their_flag()
    {
        (await Node.Api.GetAsync("/v2/_/exporters")).Refused(404, "NOT_FOUND");
        (await Ledger.PostAsync("pipelines", "{}")).Refused(404, "NOT_FOUND");
    }
}
