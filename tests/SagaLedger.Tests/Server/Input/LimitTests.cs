using System.IO.Compression;
using System.Buffers.Text;
using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Logging.Abstractions;
using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Server.Input;

public class LimitTests : LedgerTest
{
    [Theory]
    [MemberData(nameof(LimitCases.Names), MemberType = typeof(LimitCases))]
    public async Task A_transfer_at_a_limit_commits_and_one_past_it_is_refused_by_name(string limit)
    {
        await Ledger.OpenAsync("shop");
        await Ledger.OpenAsync(LimitCases.LongestAddress);

        (await Ledger.PostAsync("transfers", LimitCases.Transfer(limit, past: 0))).Expect(201);
        var refused = await Ledger.PostAsync("transfers", LimitCases.Transfer(limit, past: 1));

        Assert.Contains(LimitCases.Named(limit), refused.Expect(limit == "request bytes" ? 413 : 400).Text);
        Assert.Single((await Ledger.GetAsync("transfers")).Rows);
    }

    [Fact]
    public async Task A_bulk_is_limited_in_bytes_and_in_elements()
    {
        var element = new { action = "CREATE_TRANSACTION", data = new { postings = new[] { Leg("world", "a", 1) } } };
        var one = Api.Serialize(new[] { element });

        (await Ledger.PostAsync("_bulk", one.PadRight(32 << 20))).Expect(200);
        (await Ledger.PostAsync("_bulk", Enumerable.Repeat(element, 10_000))).Expect(200);

        Assert.Contains("32 MiB", (await Ledger.PostAsync("_bulk", one.PadRight((32 << 20) + 1))).Expect(413).Text);
        Assert.Contains("10,000", (await Ledger.PostAsync("_bulk", Enumerable.Repeat(element, 10_001))).Text);
        Assert.Equal(10_001, await Ledger.BalanceAsync("a"));
    }

    [Fact]
    public async Task A_line_of_an_import_is_limited()
    {
        (await Ledger.CreateAsync("world", "a", 1)).Expect();
        var line = (await Ledger.PostAsync("logs/export")).Text.TrimEnd();
        var copy = await Api.NewLedgerAsync();

        Assert.Contains("4 MiB", (await copy.PostAsync("logs/import", line.PadRight((4 << 20) + 1))).Expect(413).Text);
        (await copy.PostAsync("logs/import", line.PadRight(4 << 20) + "\n")).Expect(204);
    }

    [Fact]
    public async Task A_filter_is_limited_in_nesting()
    {
        static string Nested(int depth) => string.Concat(Enumerable.Repeat("""{"$not":""", depth - 2))
            + FormanceCalls.Match("address", "a") + new string('}', depth - 2);

        (await Ledger.FilterAsync("accounts", Nested(64))).Expect(200);
        (await Ledger.FilterAsync("accounts", Nested(65))).Invalid("64");
    }

    [Fact]
    public async Task Past_50000_waiting_writes_a_ledger_is_overloaded()
    {
        var store = await Node.StoreAsync(Ledger);
        List<Func<Task>> neverStarted = [];
        var writer = new LedgerWriter(
            store, new(TimeProvider.System, NullLogger.Instance) { Start = neverStarted.Add });
        Write[] one = [new(Payment("world", "a", 1), key: null)];

        var accepted = Enumerable.Range(0, 50_000).Select(_ => writer.SubmitAsync(one, SubmissionMode.DryRun)).ToList();
        var refused = writer.SubmitAsync(one, SubmissionMode.DryRun);

        Assert.DoesNotContain(accepted, answer => answer.IsCompleted);
        Assert.Contains("50,000", (await Assert.ThrowsAsync<StoreUnavailableException>(() => refused)).Message);
    }

    [Fact]
    public async Task While_large_bodies_fill_the_server_another_gets_503_and_a_small_one_commits()
    {
        await using var node = await Node.StartAsync();
        var (ledger, address) = (await node.Api.NewLedgerAsync(), node.Api.Address);
        var large = "[]".PadRight(1 << 20);
        var unfinished = Encoding.ASCII.GetBytes(
            $"POST /v2/{ledger.Name}/_bulk HTTP/1.1\r\nHost: {address.Authority}\r\n"
            + $"Content-Length: {Limits.BulkBytes}\r\n\r\n{large}");

        List<TcpClient> senders = [];
        Answer answer;
        while ((answer = await ledger.PostAsync("_bulk", large)).Status == 200 && senders.Count < 50)
        {
            senders.Add(new(address.Host, address.Port));
            senders[^1].GetStream().Write(unfinished);
        }

        Assert.InRange(senders.Count, 8, 50);
        Assert.NotNull(answer.Refused(503, "INTERNAL", "256 MiB").Header("Retry-After"));
        (await ledger.CreateAsync("world", "a", 1)).Expect(200);

        using var gzipped = new MemoryStream();
        using (var gzip = new GZipStream(gzipped, CompressionLevel.Optimal))
            gzip.Write(Encoding.ASCII.GetBytes(large));

        (await ledger.PostAsync("_bulk", gzipped.ToArray())).Refused(503, "INTERNAL", "256 MiB");
        (await ledger.PostAsync("_bulk", large, ("Transfer-Encoding", "chunked"))).Refused(503, "INTERNAL", "256 MiB");

        senders.ForEach(sender => sender.Dispose());
        await Eventually(async () => (await ledger.PostAsync("_bulk", large)).Status == 200);
    }

    [Fact]
    public async Task A_small_atomic_bulk_that_would_rewrite_too_much_metadata_is_refused_and_blocks_nothing()
    {
        var large = Enumerable.Range(0, 32).ToDictionary(key => $"k{key}", _ => new string('v', 64 << 10));
        (await Ledger.PostAsync("accounts/a/metadata", large)).Expect();
        var elements = Enumerable.Range(0, 1_000).Select(n => new
        {
            action = "CREATE_TRANSACTION",
            data = new { postings = new[] { Leg("world", "a", 1) }, accountMetadata = new { a = new { n = $"{n}" } } },
        });

        (await Ledger.PostAsync("_bulk?atomic=true", elements)).Invalid("64 MiB of metadata");

        (await Ledger.CreateAsync("world", "a", 7)).Expect(200);
        Assert.Equal(7, await Ledger.BalanceAsync("a"));
    }

    [Theory]
    [InlineData("accounts")]
    [InlineData("transactions")]
    [InlineData("transfers")]
    [InlineData("volumes")]
    [InlineData("logs")]
    [InlineData("accounts/ada/history")]
    [InlineData("accounts/ada/postings")]
    public async Task A_tampered_cursor_never_gives_a_server_error(string list)
    {
        await EveryFeature.WriteAsync(Ledger);
        var cursor = Base64Url.DecodeFromChars((await Ledger.GetAsync($"{list}?pageSize=1")).Next!);
        var text = Encoding.Latin1.GetString(cursor);
        string[] splices = ["", "x", "-", "\"", "99999999999999999999", "\\u0000", "null", "\",\""];

        foreach (var (at, splice) in Enumerable.Range(0, text.Length).SelectMany(_ => splices, (at, s) => (at, s)))
        {
            var changed = Base64Url.EncodeToString(Encoding.Latin1.GetBytes(text[..at] + splice + text[(at + 1)..]));
            var answer = await Ledger.GetAsync($"{list}?cursor={changed}");
            Assert.True(answer.Status is 200 or 400, $"{text} with {splice} at {at}: {answer.Text}");
        }
    }
}
