using System.Text;
using SagaLedger.Core.Schemas;
using SagaLedger.Engine;

namespace SagaLedger.Tests.Server.Input;

/// <summary>Work is bounded by the bytes that it causes, and not only by its rows.</summary>
public class BoundedBytesTests
{
    [Theory]
    [InlineData(6)]
    [InlineData(140, Explicit = true)]
    public async Task Under_a_heap_of_one_gigabyte_every_list_pages_over_the_largest_rows(int count)
    {
        await using var node = await StartAsync();
        var ledger = await node.Api.NewLedgerAsync();
        var metadata = Enumerable.Range(0, 62).ToDictionary(n => $"k{n}", _ => new string('x', 64_000));
        await ledger.OpenAsync("ada");
        for (var n = 0; n < count; n++)
        {
            var hold = n % 2 == 0 ? new { } : null;
            var movements = new[] { Leg("world", "ada", 1) };
            (await ledger.PostAsync("transfers", new { id = $"t{n}", movements, metadata, hold })).Expect(201);
            (await ledger.PostAsync("accounts", new { address = $"a{n}", metadata })).Expect(201);
        }

        (string Path, int Rows)[] lists =
        [
            ("transfers?", count), ("transfers?account=ada&", count), ("sagas?", count / 2), ("accounts?", count + 2),
            ("transactions?expand=volumes&", count / 2),
            ("logs?", count / 2),
            ("accounts/ada/statement?asset=USD/2&", count / 2),
        ];
        foreach (var (path, rows) in lists)
        {
            var seen = 0;
            for (var next = $"{path}pageSize=100"; next is not null;)
            {
                var page = await ledger.GetAsync(next);
                Assert.InRange(page.Text.Length, 1, 2 * Limits.PageBytes);
                (seen, next) =
                    (seen + page.Rows.Count, page.Next is { } cursor ? $"{path.Split('?')[0]}?cursor={cursor}" : null);
            }

            Assert.True(seen >= rows, $"{path} gave {seen} rows, not {rows}.");
        }

        var events = 0;
        for (var page = await ledger.GetAsync("events"); page.Data.AsArray().Count > 0;)
        {
            Assert.InRange(page.Text.Length, 1, 3 * Limits.PageBytes);
            events += page.Data.AsArray().Count;
            page = await ledger.GetAsync($"events?after={Uri.EscapeDataString($"{page.Json["next"]}")}");
        }

        Assert.Equal((2 * count) + 1, events);
    }

    [Fact]
    public async Task Under_a_heap_of_one_gigabyte_short_requests_cause_bounded_work()
    {
        await using var node = await StartAsync();
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("shop");
        var conditions = Enumerable.Range(1, Limits.Rules).Select(n => new { account = "shop", asset = Usd, min = -n });
        var movements = Enumerable.Repeat(Leg("world", "shop", 1), 1_000);
        var hold = new { id = "h", hold = new { }, movements = movements.Take(1), conditions };
        (await ledger.PostAsync("transfers", hold)).Expect(201);
        (await ledger.PostAsync("transfers", new { id = "paid", movements })).Expect(201);
        (await ledger.RefundAsync("paid", "all")).Expect(201);

        var voids = await BatchAsync(new { type = "void", id = "h" }, Limits.BulkElements);
        var empty = await BatchAsync(new { }, 10_000_000);
        var before = (await ledger.PostAsync("logs/export")).Text.Length;
        (await BatchAsync(new { type = "refund", refundOf = "paid" }, 300)).Expect(422);

        Assert.InRange(voids.Expect(200).Text.Length, 1, 33 << 20);
        empty.Expect(413);
        Assert.InRange((await ledger.PostAsync("logs/export")).Text.Length - before, 1, 300 * 1_000);

        Task<Answer> BatchAsync(object command, int times) => ledger.PostAsync(
            "batches", new StringBuilder().Insert(0, $",{Api.Serialize(command)}", times).Remove(0, 1)
                .Insert(0, """{"commands":[""").Append("]}").ToString());
    }

    [Fact]
    public async Task Kept_filters_have_a_total_size_and_the_newest_stay()
    {
        await using var node = await Node.StartAsync();
        var installation = (Installation)node.Services.GetService(typeof(Installation))!;
        List<string> names = [];
        for (var n = 0; n < 8; n++)
            names.Add(await installation.KeepFilterAsync(new((char)('a' + n), 3 << 20)));

        var kept = await Task.WhenAll(names.Select(installation.FindFilterAsync));
        Assert.Equal([false, false, false, true, true, true, true, true], kept.Select(filter => filter is not null));
    }

    [Theory]
    [InlineData("{0}")]
    [InlineData(@"\x{{{1:x}}}")]
    public void Characters_that_no_segment_has_cost_a_pattern_next_to_nothing(string form)
    {
        var others = Enumerable.Range(0x400, 250).Select(code => string.Format(null, form, (char)code, code));
        Assert.NotNull(SegmentPattern.TryCompile("warm", out _));
        var before = GC.GetAllocatedBytesForCurrentThread();

        var pattern = SegmentPattern.TryCompile($"^([^à-ÿ]+|{string.Concat(others)})$", out _)!;

        Assert.Matches(pattern, "ada");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 << 20);
    }

    [Fact]
    public void A_prefetch_narrows_while_commands_are_large_and_then_widens_again()
    {
        var window = new SagaLedger.RabbitMq.Commands.PrefetchWindow(usual: 1_000, mayWiden: false);

        Assert.False(window.Narrow(commandBytes: 30 << 20, heldBytes: 0));
        Assert.True(window.Narrow(commandBytes: 4 << 20, heldBytes: 20 << 20));
        Assert.False(window.Narrow(commandBytes: 4 << 20, heldBytes: 44 << 20));
        Assert.Equal(12, window.Size);
        Assert.Equal(4, Enumerable.Range(0, 9).First(_ => window.Adjust(stalledCommands: 0, stalledBytes: 0)));
        Assert.Equal(1_000, window.Size);
    }

    [Fact]
    public async Task Metrics_keep_the_series_that_alerts_need_however_many_ledgers_there_are()
    {
        await using var node = await Node.StartAsync();
        var gauges = (SagaLedger.Hosting.Monitoring.Gauges)node.Services.GetService(
            typeof(SagaLedger.Hosting.Monitoring.Gauges))!;
        gauges.Add(
            "sagaledger.test", null, "", "ledger", () => Enumerable.Range(0, 6_000).Select(n => ($"l{n}", (double)n)));

        var scraped = (await node.Api.GetAsync("/_/metrics")).Text;

        Assert.Matches(@"ledger=""l4999""} 4999", scraped);
        Assert.Contains($"ledger=\"{BoundedLabels.Other}\"}} 5999", scraped);
    }

    private static async Task<NodeProcess> StartAsync()
    {
        var uri = await Servers.NewDatabaseAsync();
        return await NodeProcess.StartAsync(bind => Child.SagaLedger(
            ["serve", "--postgres-uri", uri, "--bind", bind], new() { ["DOTNET_GCHeapHardLimit"] = "0x40000000" }));
    }
}
