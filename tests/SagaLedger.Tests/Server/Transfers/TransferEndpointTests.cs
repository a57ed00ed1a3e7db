using System.Numerics;

namespace SagaLedger.Tests.Server.Transfers;

public class TransferEndpointTests : LedgerTest
{
    private const string Good = """{"source": "ada", "destination": "shop", "asset": "USD/2", "amount": 1}""";

    public static TheoryData<string, string> BadBodies => new()
    {
        { """{"movements": [""", "not valid JSON at line 1" },
        { "", "body: must be a JSON object" },
        { "[]", "body: must be an object" },
        { """{"movements": []}""", "movements: is required" },
        { """{"movements": [null]}""", "movements[0]: must be an object" },
        { """{"movements": {}}""", "movements: must be an array" },
        { With("\"amount\": 1", "\"amount\": 1.5"), "movements[0].amount: must be a whole number" },
        { With("\"amount\": 1", "\"amount\": 1e-3"), "movements[0].amount: must be a whole number" },
        { With("\"amount\": 1", "\"amount\": -1"), "movements[0].amount: is required, and must be positive" },
        { With("\"amount\": 1", "\"amount\": 0"), "must be positive" },
        { With("\"amount\": 1", "\"amount\": 1, \"amount\": 100"), "amount: is given twice" },
        { With("USD/2", "usd"), "movements[0].asset: \"usd\" is not an asset" },
        { With("\"shop\"", "\"ada\""), "must differ from the source" },
        { With("\"shop\"", "7"), "movements[0].destination: must be a string" },
        { $$$"""{"movements": [{{{Good}}}], "metadata": {"k": "a\u0000"}}""", "NUL" },
        { $$$"""{"movements": [{{{Good}}}], "metadata": {"k": "\ud800"}}""", "surrogate" },
        { $$$"""{"movements": [{{{Good}}}], "metadata": {"k": null}}""", "must be a string" },
        { $$"""{"movements": [{{Good}}], "reference": "\u0000"}""", "reference: must not contain the NUL" },
        { $$"""{"movements": [{{Good}}], "id": ""}""", "id: must not be empty" },
        { $$"""{"movements": [{{Good}}], "timestamp": "2026-01-01"}""", "timestamp: must be an RFC 3339 date" },
        { $$"""{"movements": [{{Good}}], "memo": "x"}""", "memo: is not a known field" },
        { $$$"""{"movements": [{{{Good}}}], "snapshots": {"ada": "abc"}}""", "snapshots.ada" },
        { $$$"""{"movements": [{{{Good}}}], "hold": {"expiresInSeconds": 0}}""", "hold.expiresInSeconds" },
    };

    [Theory]
    [InlineData(100, 100)]
    [InlineData(1_000, 200)]
    public async Task Of_200_concurrent_payments_of_1_as_many_commit_as_the_wallet_covers(int holding, int committed)
    {
        await Ledger.OpenAsync("wallet", holding);
        await Ledger.OpenAsync("shop");

        var answers = await AtOnce(200, _ => Ledger.PayAsync("wallet", "shop", 1));

        Assert.Equal(committed, answers.Count(answer => answer.Status == 201));
        Assert.All(answers.Where(answer => answer.Status != 201), answer => answer.Refused(422, "INSUFFICIENT_FUND"));
        Assert.Equal(
            (holding - committed, committed), (await Ledger.BalanceAsync("wallet"), await Ledger.BalanceAsync("shop")));
    }

    [Fact]
    public async Task Of_200_concurrent_payments_from_an_account_capped_at_minus_50_exactly_50_commit()
    {
        await Ledger.OpenAsync("credit", floor: -50);

        var answers = await AtOnce(200, _ => Ledger.PayAsync("credit", "world", 1));

        Assert.Equal(50, answers.Count(answer => answer.Status == 201));
        Assert.Equal((-50, -50), await Ledger.BalancesAsync("credit"));
    }

    [Fact]
    public async Task Accounts_that_pay_each_other_at_once_all_finish()
    {
        await Ledger.OpenAsync("a", holding: 100);
        await Ledger.OpenAsync("b", holding: 100);

        var answers = await AtOnce(100, i => i % 2 == 0 ? Ledger.PayAsync("a", "b", 1) : Ledger.PayAsync("b", "a", 1));

        Assert.All(answers, answer => answer.Expect(201));
    }

    [Fact]
    public async Task A_busy_account_never_seems_to_have_less_available_than_it_has()
    {
        await Ledger.OpenAsync("busy", holding: 1_000_000);
        var load = AtOnce(4, async _ =>
        {
            for (var i = 0; i < 60; i++)
                await Ledger.PayAsync("busy", "world", 1);

            return 0;
        });

        while (!load.IsCompleted)
        {
            var (ledger, available) = await Ledger.BalancesAsync("busy");
            Assert.Equal(ledger, available);
        }
    }

    [Fact]
    public async Task An_id_sent_again_gives_the_same_transfer_and_content_is_compared_as_parsed()
    {
        await Ledger.OpenAsync("ada", holding: 10);
        await Ledger.OpenAsync("shop");
        var first = await Ledger.PayAsync("ada", "shop", 1, id: "order/17 %2F ü");

        var again = await Ledger.PostAsync("transfers", """
            {"book": "default", "metadata": {}, "id": "order/17 %2F ü",
             "movements": [{"amount": "1", "asset": "USD/2", "destination": "shop", "source": "ada"}]}
            """);

        Assert.Equal((false, true, 201, first.Text), (first.IsReplay, again.IsReplay, again.Status, again.Text));
        Assert.Equal(first.Text, (await Ledger.GetAsync($"transfers/{Uri.EscapeDataString("order/17 %2F ü")}")).Text);
        (await Ledger.PayAsync("ada", "shop", 2, id: "order/17 %2F ü")).Refused(409, "ID_REUSED");
        Assert.Equal(9, await Ledger.BalanceAsync("ada"));
    }

    [Fact]
    public async Task A_refused_id_stays_refused_after_a_top_up()
    {
        await Ledger.OpenAsync("ada");
        var refused = (await Ledger.PayAsync("ada", "world", 5, id: "rent")).Refused(422, "INSUFFICIENT_FUND");
        await Ledger.PayAsync("world", "ada", 100);

        var again = await Ledger.PayAsync("ada", "world", 5, id: "rent");

        Assert.Equal((422, true, refused.Text), (again.Status, again.IsReplay, again.Text));
        Assert.Equal(["rent"], (await Ledger.GetAsync("transfers?state=Rejected")).Rows.Column("id"));
    }

    [Fact]
    public async Task A_generated_id_finds_its_transfer_and_a_dry_run_leaves_nothing()
    {
        await Ledger.OpenAsync("ada");
        var body = new { movements = new[] { Leg("world", "ada", 5) } };

        var tried = (await Ledger.PostAsync("transfers?dryRun=true", body)).Data;
        var committed = (await Ledger.PostAsync("transfers", body)).Data;

        Assert.Null(await Ledger.StateAsync(tried["id"]!.ToString()));
        Assert.Equal("Committed", await Ledger.StateAsync(committed["id"]!.ToString()));
        Assert.Equal(1, (int)committed["transactionId"]!);
    }

    [Fact]
    public async Task A_transfer_is_all_or_nothing_across_accounts_and_assets()
    {
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("bob");

        var swap = await Ledger.PostAsync(
            "transfers", new { movements = new[] { Leg("ada", "bob", 100), Leg("bob", "ada", 90, "EUR/2") } });

        swap.Refused(422, "INSUFFICIENT_FUND", "bob has 0 EUR/2");
        Assert.Equal((100, 100), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_snapshot_pins_an_account_version_and_a_reference_is_used_once()
    {
        var snapshots = new { ada = (await Ledger.OpenAsync("ada"))["snapshotHash"]!.ToString() };
        Task<Answer> Pay(string reference) =>
            Ledger.PostAsync("transfers", new { snapshots, reference, movements = new[] { Leg("world", "ada", 1) } });

        (await Pay("one")).Expect(201);
        (await Pay("one")).Refused(422, "CONFLICT");
        await Ledger.SendAsync("PATCH", "accounts/ada", new { userFlags = new[] { "USER_1" } });
        (await Pay("two")).Refused(422, "ACCOUNT_VERSION_MISMATCH");
    }

    [Fact]
    public async Task Amounts_are_exact_at_any_size()
    {
        var huge = BigInteger.Pow(10, 30) + 1;
        await Ledger.OpenAsync("ada");

        var answer = await Ledger.PostAsync("transfers", new { movements = new[] { Leg("world", "ada", $"{huge}") } });
        await Ledger.PayAsync("ada", "world", 2);

        Assert.Contains($"\"amount\":{huge}", answer.Text);
        Assert.Equal(huge - 2, await Ledger.BalanceAsync("ada"));
    }

    [Theory]
    [MemberData(nameof(BadBodies))]
    public async Task Bad_input_is_a_400_that_names_the_cause_and_harms_no_neighbour(string body, string saying)
    {
        await Ledger.OpenAsync("ada", holding: 10);
        await Ledger.OpenAsync("shop");

        var neighbours = AtOnce(4, _ => Ledger.PayAsync("ada", "shop", 1));
        (await Ledger.PostAsync("transfers", body, ("Idempotency-Key", "free"))).Invalid(saying);

        Assert.All(await neighbours, answer => answer.Expect(201));
        Assert.False((await Ledger.PayAsync("ada", "shop", 1, id: "free")).Expect(201).IsReplay);
    }

    private static string With(string part, string replacement) =>
        $$"""{"movements": [{{Good.Replace(part, replacement)}}]}""";
}
