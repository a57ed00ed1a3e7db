using System.IO.Compression;
using System.Text;
using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.Server.Banks;

public class BankEndpointTests : BankTest
{
    private static readonly string OneLine = Csv(new Booked(5, 100, "Paid"));

    [Fact]
    public async Task A_statement_is_stored_once_and_its_deletion_spares_the_lines_that_another_has()
    {
        await Bank.BookAsync(2, 100, "A");
        await Bank.BookAsync(5, 200, "B");
        var file = Mt940(1_000, 1_300, 1, 6, new(2, 100, "A"), new(5, 200, "B"));
        var statement = (await Bank.SendAsync("POST", "bank-statements", file)).Expect(201).Data["statements"]![0]!;
        Assert.Equal((0, 2, 0), await Bank.UploadAsync(file));
        Assert.Equal((1, 1, 0), await Bank.UploadAsync(Csv(new(5, 200, "Transfer"), new(8, 5))));

        string[] members = ["bankAccount", "from", "to", "opening", "closing", "lines", "sum", "addsUp"];
        Assert.Equal(
            "12345678/0001 2026-03-01 2026-03-07 1000 1300 2 300 true",
            string.Join(' ', members.Select(name => statement[name])));
        Assert.Equal(2, (await Bank.IdsAsync("bank-statements")).Length);

        (await Bank.SendAsync("DELETE", $"bank-statements/{statement["id"]}")).Expect(204);

        Assert.Equal([200, 5], (await Bank.ListAsync("bank-lines")).Select(line => (long)line!["amount"]!));
        Assert.Equal(
            [false, true], (await Bank.ListAsync("bank-matches")).Select(match => match!["removedAt"] is not null));
        (await Bank.SendAsync("DELETE", $"bank-statements/{statement["id"]}")).Refused(404, "NOT_FOUND");
        Assert.Equal((1, 1, 1), await Bank.UploadAsync(file));
    }

    [Fact]
    public async Task A_file_that_repeats_one_of_its_statements_adds_the_others_alike_line()
    {
        var (first, second) = (Mt940(0, new Booked(5, 100, "Paid")), Mt940(100, new Booked(5, 100, "Paid")));
        await Bank.UploadAsync(second);

        Assert.Equal((1, 1, 0), await Bank.UploadAsync(first + second));
    }

    [Fact]
    public async Task A_match_by_hand_joins_equal_sums_and_one_side_may_be_empty()
    {
        await Bank.UploadAsync(Csv(new(5, 300), new(6, 70), new(7, -70)));
        var (a, b, c) = (await Bank.BookAsync(5, 100), await Bank.BookAsync(5, 200), await Bank.BookAsync(5, -100));
        var lines = await Bank.IdsAsync("bank-lines");

        (await Bank.MatchAsync([lines[0]], a)).Refused(422, "AMOUNTS_DIFFER", "300");
        var match = (await Bank.MatchAsync([lines[0]], a, b)).Expect(201).Data;
        (await Bank.MatchAsync([], a, c)).Refused(409, "ALREADY_MATCHED", $"match {match["id"]}");
        (await Bank.MatchAsync(lines)).Refused(409, "ALREADY_MATCHED");
        (await Bank.MatchAsync(lines[1..])).Expect(201);
        Assert.Equal((null, 200, 0, -100, null), await Bank.FiguresAsync());

        (await Bank.SendAsync("DELETE", $"bank-matches/{match["id"]}")).Expect(204);
        (await Bank.SendAsync("DELETE", $"bank-matches/{match["id"]}")).Refused(404, "NOT_FOUND", "already");
        (await Bank.MatchAsync([], a, c)).Expect(201);
        Assert.Equal((null, 200, 300, 200, null), await Bank.FiguresAsync());
    }

    [Fact]
    public async Task Another_accounts_lines_matches_and_statements_are_not_found()
    {
        var other = await new TestBank(Ledger, "other").OpenAsync();
        var transaction = await other.BookAsync(5, 100);
        await other.UploadAsync(OneLine);
        var line = (await other.ListAsync("bank-lines"))[0]!;

        (await Bank.MatchAsync([(long)line["id"]!])).Refused(404, "NOT_FOUND", "bank line");
        (await Bank.MatchAsync([], transaction)).Refused(404, "NOT_FOUND", "transaction");
        (await Bank.SendAsync("GET", $"bank-matches/{line["matchId"]}")).Expect(404);
        (await Bank.SendAsync("DELETE", $"bank-matches/{line["matchId"]}")).Expect(404);
        (await Bank.SendAsync("DELETE", $"bank-statements/{(await other.IdsAsync("bank-statements"))[0]}")).Expect(404);
        (await new TestBank(Ledger, "nobody").SendAsync("POST", "bank-statements", OneLine)).Refused(404, "NOT_FOUND");
        Assert.Empty((await Ledger.GetAsync("accounts/other/bank-lines?asset=EUR/2")).Rows);
    }

    [Fact]
    public async Task Every_write_has_a_dry_run_that_stores_nothing_and_a_key_that_replays()
    {
        var (byHand, _) = (await Bank.BookAsync(20, 100), await Bank.BookAsync(9, 7));
        await WriteAsync("POST", "bank-statements", Csv(new(5, 100), new(9, 7), new(9, 8)), 201);
        await Bank.BookAsync(9, 8);
        await WriteAsync("POST", "reconciliation", null, 200);
        var match = new { lineIds = (await Bank.IdsAsync("bank-lines"))[..1], transactionIds = new[] { byHand } };
        var made = await WriteAsync("POST", "bank-matches", match, 201);
        await WriteAsync("DELETE", $"bank-matches/{made.Data["id"]}", null, 204);
        await WriteAsync("DELETE", $"bank-statements/{(await Bank.IdsAsync("bank-statements"))[0]}", null, 204);

        (await Bank.SendAsync("POST", "bank-statements", OneLine, ("Idempotency-Key", "bank-statements")))
            .Refused(409, "ID_REUSED");

        async Task<Answer> WriteAsync(string method, string route, object? body, int status)
        {
            var (before, key) = (await StateAsync(), ("Idempotency-Key", route));
            (await Bank.SendAsync(method, $"{route}?dryRun=true", body, key)).Expect(status);
            Assert.Equal(before, await StateAsync());

            var first = (await Bank.SendAsync(method, route, body, key)).Expect(status);
            var again = await Bank.SendAsync(method, route, body, key);
            Assert.NotEqual(before, await StateAsync());
            Assert.Equal((false, true, status, first.Text), (first.IsReplay, again.IsReplay, again.Status, again.Text));
            return first;
        }

        async Task<string> StateAsync() =>
            $"{await Bank.ListAsync("bank-lines")}{await Bank.ListAsync("bank-matches")}";
    }

    [Theory]
    [InlineData("POST", "bank-statements", "", "empty")]
    [InlineData("POST", "bank-statements", "Date,Amount\n03/04/2026,1.00", "dateOrder")]
    [InlineData("POST", "bank-statements", "Date,Amount\n9999-12-31,1.00", "")]
    [InlineData("POST", "bank-statements?toleranceDays=367", "Date,Amount\n2026-03-04,1.00", "toleranceDays")]
    [InlineData("POST", "bank-statements?reason=why", "Date,Amount\n2026-03-04,1.00", "reason")]
    [InlineData("POST", "bank-matches", "{}", "lineIds")]
    [InlineData("POST", "bank-matches", """{"lineIds": [1, 1]}""", "twice")]
    [InlineData("POST", "bank-matches", """{"lineIds": [1], "opening": true}""", "opening")]
    [InlineData("POST", "bank-matches", """{"lineIds": [1], "dryRun": true}""", "dryRun")]
    [InlineData("GET", "bank-lines?status=closed", null, "status")]
    [InlineData("GET", "bank-lines?bankAccount=1", null, "bankAccount")]
    [InlineData("GET", "bank-lines?cursor=x", null, "cursor")]
    [InlineData("GET", "reconciliation?to=March", null, "to")]
    [InlineData("GET", "reconciliation?from=2026-03-01", null, "from")]
    [InlineData("GET", "reconciliation?toleranceDays=-1", null, "toleranceDays")]
    [InlineData("DELETE", "bank-matches/first", null, "id")]
    public async Task Bad_input_is_refused_with_its_cause(string method, string route, string? body, string cause)
    {
        (await Bank.SendAsync(method, route, body)).Invalid(cause);

        Assert.Empty(await Bank.ListAsync("bank-statements"));
    }

    [Fact]
    public async Task The_asset_is_required_and_other_routes_still_pass_over_an_encoding()
    {
        (await Ledger.GetAsync("accounts/bank/reconciliation")).Invalid("asset");
        (await Ledger.GetAsync("accounts/bank?encoding=utf-8")).Expect(200);
    }

    [Fact]
    public async Task A_file_may_be_in_another_encoding_gzipped_and_larger_than_other_bodies()
    {
        var padding = string.Concat(Enumerable.Repeat($"{new string(' ', 1 << 10)}\n;;\n", 5 << 10));
        var file = Encoding.Latin1.GetBytes($"Date;Amount;Text\n03/04/2026;1,00;Café\n{padding}");

        (await Bank.SendAsync("POST", "bank-statements?dateOrder=dmy", file)).Expect(201);
        var zipped =
            await Bank.SendAsync("POST", "bank-statements?dateOrder=dmy", Zip(file), ("Content-Encoding", "gzip"));

        Assert.Equal(1, (int)zipped.Data["repeated"]!);
        var line = Assert.Single(await Bank.ListAsync("bank-lines"))!;
        Assert.Equal(("2026-04-03", "Café"), ($"{line["date"]}", $"{line["text"]}"));
    }

    [Fact]
    public async Task A_file_is_refused_once_it_unzips_past_the_limit()
    {
        await using var node = await Node.StartAsync();
        var bank = await new TestBank(await node.Api.NewLedgerAsync()).OpenAsync();

        var answer =
            await bank.SendAsync("POST", "bank-statements", Zip(new byte[1 << 20], 129), ("Content-Encoding", "gzip"));

        answer.Refused(413, "VALIDATION", "128 MiB");
    }

    [Fact]
    public async Task A_match_takes_ten_thousand_lines_and_no_more_and_lists_are_paged()
    {
        await Bank.UploadAsync(Csv(Enumerable.Range(0, 10_000).Select(n => new Booked(5, n % 2 == 0 ? 100 : -100))));
        var stored = await Database.QueryAsync(
            Node.PostgresUri,
            $"""
            select id from _default.bank_lines join _default.ledger_heads using (ledger_id)
            where ledger = '{Ledger.Name}' order by id
            """);
        var ids = stored.Select(id => long.Parse(id, provider: null)).ToArray();
        var open = (await Bank.SendAsync("GET", "reconciliation")).Data["openAtBank"]!;
        Assert.Equal((10_000, 100), ((int)open["count"]!, open["items"]!.AsArray().Count));

        (await Bank.MatchAsync([.. ids, 0])).Invalid("10,000");
        (await Bank.MatchAsync(ids)).Expect(201);

        var page = await Bank.SendAsync("GET", "bank-lines?status=matched&pageSize=2");
        var next = await Ledger.GetAsync($"accounts/bank/bank-lines?cursor={page.Next}");
        Assert.Equal(ids[..4], page.Rows.Concat(next.Rows).Select(line => (long)line!["id"]!));
    }

    private static byte[] Zip(byte[] content, int times = 1)
    {
        using var zipped = new MemoryStream();
        using (var zip = new GZipStream(zipped, CompressionLevel.Fastest))
        {
            for (; times > 0; times--)
                zip.Write(content);
        }

        return zipped.ToArray();
    }
}
