using System.Globalization;
using System.Text.Json;
using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Server.Input;

/// <summary>Values as people and their serializers spell them: the clean result, or a message with the cause.</summary>
public class SpellingTests : LedgerTest
{
    private const string Pay = "vars { monetary $m } send $m (source = @world destination = @ada)";

    [Theory]
    [InlineData("2026-01-05 10:00:00Z")]
    [InlineData("2026-01-05T10:00:00+0000")]
    [InlineData("2026-01-05 10:00:00+00")]
    [InlineData("2026-01-05 15:30:00.000 +0530")]
    [InlineData("2026-01-05 05:00:00,0-05")]
    [InlineData("2026-01-05 10:00:00 +0000 UTC")]
    [InlineData("2026-01-05 10:00:00 UTC")]
    [InlineData("2026-01-05T11:00+01:00")]
    public async Task A_date_is_read_as_databases_and_other_languages_print_it(string date)
    {
        var created = await Ledger.CreateAsync("world", "ada", 1, timestamp: date);
        var found = await Ledger.FilterAsync("transactions", FormanceCalls.Match("timestamp", date));

        Assert.Equal("2026-01-05T10:00:00Z", created.Data["timestamp"]!.ToString());
        Assert.Single(found.Rows);
        Assert.Equal("2026-01-05T10:00:00Z", Timestamps.Write(Timestamps.ParseFromQuery(date, "pit")));
        Assert.Equal(
            "2026-01-05T10:00:00Z", Timestamps.Write(Timestamps.ParseFromQuery(date.Replace('+', ' '), "pit")));
    }

    [Theory]
    [InlineData("2026-01-05 10:00:00", "lacks a time zone")]
    [InlineData("2026-01-05 10:00:00 01:00", "RFC 3339")]
    [InlineData("05/01/2026 10:00:00Z", "RFC 3339")]
    public async Task A_date_that_could_be_several_moments_is_refused(string date, string saying) =>
        (await Ledger.CreateAsync("world", "ada", 1, timestamp: date)).Invalid(saying);

    [Theory]
    [InlineData("1250.0")]
    [InlineData("1.25e3")]
    [InlineData("1.25E+03")]
    [InlineData("125000e-2")]
    [InlineData("0.0125e5")]
    public async Task An_amount_that_is_exactly_whole_is_read_wherever_it_stands(string amount)
    {
        await Ledger.OpenAsync("ada");
        var hold = $$$"""
            {"id": "h", "movements": [{{{Movement(amount)}}}], "hold": {"expiresInSeconds": {{{amount}}}}}
            """;

        var held = await Ledger.PostAsync("transfers", hold);
        (await Ledger.PostAsync("transfers/h/capture", $$"""{"amounts": [{{amount}}]}""")).Expect();
        var rich = await Ledger.FilterAsync("accounts", $$$"""{"$match": {"balance[USD/2]": {{{amount}}}}}""");
        (await Ledger.PostAsync("transactions", $$"""{"postings": [{{Movement(amount)}}]}""")).Expect();
        (await Ledger.RunAsync(Pay, new { m = new { Asset = Usd, Amount = JsonElement.Parse(amount) } })).Expect();
        (await Ledger.RunAsync(
            "vars { number $n } send [USD/2 $n] (source = @world destination = @ada)",
            new { n = JsonElement.Parse(amount) })).Expect();
        var opened = await Ledger.PostAsync("accounts", $$$"""
            {"address": "bob", "policy": {"type": "CappedOverdraft", "floor": -{{{amount}}}},
             "userData": {"u32": {{{amount}}}, "u64": "{{{amount}}}", "u128": {{{amount}}}}}
            """);

        Assert.Equal(4 * 1_250, await Ledger.BalanceAsync("ada"));
        Assert.Equal(["ada"], rich.Rows.Column("address"));
        AssertJson("""{"expiresInSeconds":1250}""", held.Data["hold"]);
        AssertJson("""{"type":"CappedOverdraft","floor":-1250}""", opened.Data["policy"]);
        AssertJson("""{"u128":"1250","u64":"1250","u32":1250}""", opened.Data["userData"]);
    }

    [Theory]
    [InlineData("12.5")]
    [InlineData("125e-1")]
    [InlineData("1250.0000000000000000000000000000001")]
    [InlineData("1e-999")]
    [InlineData("1e999999999")]
    public async Task An_amount_that_is_not_whole_or_is_huge_is_refused_with_a_word_on_minor_units(string amount)
    {
        (await Ledger.PostAsync("transfers", $$"""{"movements": [{{Movement(amount)}}]}""")).Invalid("minor units");
        (await Ledger.PostAsync("transactions", $$"""{"postings": [{{Movement(amount)}}]}""")).Invalid("minor units");
        (await Ledger.FilterAsync("accounts", $$$"""{"$gt": {"balance": {{{amount}}}}}""")).Invalid("minor units");
        (await Ledger.RunAsync(Pay, new { m = $"USD/2 {amount}" })).Refused(400, "COMPILATION_FAILED", "minor units");
    }

    [Fact]
    public async Task Whole_amounts_and_ids_with_a_decimal_point_are_imported_and_reverted()
    {
        (await Ledger.CreateAsync("world", "ada", 1_250)).Expect();
        var (log, copy) = ((await Ledger.PostAsync("logs/export")).Text, await Api.NewLedgerAsync());
        var spelled = log.Replace("\"amount\":1250", "\"amount\":1250.0").Replace("\"id\":1,", "\"id\":1.0,");

        (await copy.PostAsync("logs/import", spelled)).Expect(204);
        Assert.Equal(log, (await copy.PostAsync("logs/export")).Text);

        (await copy.PostAsync("_bulk", """[{"action": "REVERT_TRANSACTION", "data": {"id": 1.0}}]""")).Expect(200);
        Assert.Equal(0, await copy.BalanceAsync("ada"));
    }

    [Fact]
    public void A_spelled_number_is_whole_exactly_when_decimal_arithmetic_says_so()
    {
        string[] mantissas = ["0", "0.0", "-0.00", "5", "0.05", "0.50", "10.10", "-1200.000", "1000000001.000000001"];
        foreach (var text in mantissas.SelectMany(_ => Enumerable.Range(-12, 25), (m, exponent) => $"{m}e{exponent}"))
        {
            var exact = decimal.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
            Assert.Equal((text, decimal.IsInteger(exact) ? new Amount(new(exact)) : (Amount?)null),
                (text, Amount.TryParseWhole(text)));
        }
    }

    [Fact]
    public async Task A_monetary_variable_with_its_assets_decimals_is_not_taken_for_minor_units() =>
        (await Ledger.RunAsync(Pay, new { m = "USD/2 12.00" })).Refused(400, "COMPILATION_FAILED", "minor units");

    [Fact]
    public async Task What_the_default_serializer_of_dotnet_writes_is_read()
    {
        var account = new Client.NewAccount("ada") { Policy = Client.Policy.NoOverdraft, UserFlags = ["user_1"] };
        var transfer = new Client.TransferRequest
        {
            Movements = [new("world", "ada", Usd, 5)],
            Metadata = new Dictionary<string, string> { ["note"] = "a", ["Note"] = "b" },
        };
        var unset = new { transfer.Movements, Timestamp = default(DateTime) };

        var opened = await Ledger.PostAsync("accounts", JsonSerializer.Serialize(account));
        var paid = await Ledger.PostAsync("transfers", JsonSerializer.Serialize(transfer));
        var undated = await Ledger.PostAsync("transfers", JsonSerializer.Serialize(unset));

        AssertJson("""["USER_1"]""", opened.Data["flags"]);
        AssertJson("""{"Note":"b","note":"a"}""", paid.Data["metadata"]);
        Assert.DoesNotContain("0001-01-01", undated.Expect(201).Text);
        Assert.Equal(10, await Ledger.BalanceAsync("ada"));
    }

    [Theory]
    [InlineData("""{"movements": [], "Movements": []}""")]
    [InlineData("""{"movements": [{"amount": 1, "Amount": 100}]}""")]
    [InlineData("""{"script": {"plain": "fail", "vars": {"m": {"asset": "USD", "amount": 1, "Amount": 100}}}}""")]
    public async Task A_member_given_in_two_cases_is_refused(string body) =>
        (await Ledger.PostAsync("transfers", body)).Invalid("is given twice");

    [Fact]
    public async Task A_script_may_have_more_variables_than_metadata_may_have_keys()
    {
        var vars = Enumerable.Range(0, 1_002).ToDictionary(n => $"v{n}", _ => "USD/2 1");
        var declarations = string.Concat(vars.Keys.Select(name => $"monetary ${name}\n"));
        var sum = string.Join(" + ", vars.Keys.Select(name => $"${name}"));
        var plain = $"vars {{ {declarations} }} send {sum} (source = @world destination = @ada)";
        var transfer = new { id = "many", script = new { plain, vars } };

        (await Ledger.RunAsync(plain, vars)).Expect(200);
        (await Ledger.PostAsync("transfers", transfer)).Expect(201);

        Assert.True((await Ledger.PostAsync("transfers", transfer)).IsReplay);
        Assert.Equal(2 * 1_002, await Ledger.BalanceAsync("ada"));
    }

    [Theory]
    [InlineData("""{"reference": "a",}""", "line 1, column 19: remove the trailing comma")]
    [InlineData("{\n// rent\n}", "line 2, column 1: JSON has no comments")]
    [InlineData("""{"reference": "a" /* rent */}""", "JSON has no comments")]
    [InlineData("{'reference': 'a'}", "double quotes, not single")]
    [InlineData("""{reference: "a"}""", "name in double quotes")]
    [InlineData("{“reference”: 1}", "curly quote")]
    [InlineData("""{"reference": None}""", "expected a value")]
    [InlineData("""{"reference": tuesday}""", "text needs double quotes")]
    [InlineData("""{"reference": "a" "id": "b"}""", "expected a comma")]
    [InlineData("""{"reference": "C:\data"}""", "backslash")]
    [InlineData("{\"reference\": \"a\nb\"}", "line break")]
    [InlineData("""{"reference": 007}""", "leading zero")]
    [InlineData("""{"reference": "a" """, "ends too early")]
    [InlineData("{} {}", "more text after the end")]
    public async Task A_mistake_in_the_JSON_is_explained_in_the_callers_terms(string json, string saying)
    {
        (await Ledger.PostAsync("transfers", json)).Invalid(saying);
        (await Ledger.PostAsync("transactions", json)).Invalid(saying);
        (await Ledger.FilterAsync("transactions", json)).Invalid(saying);
    }

    [Fact]
    public async Task A_bad_name_is_refused_with_the_character_that_spoils_it()
    {
        (await Ledger.PostAsync("accounts", new { address = "users:josé" })).Invalid("\"é\" (U+00E9)");
        (await Ledger.PostAsync("accounts", new { address = "users:ada\u00a0" })).Invalid("(U+00A0)");
        (await Ledger.PostAsync("accounts", new { address = "users::ada" })).Invalid("empty segment");
        (await Ledger.PostAsync("transfers", new { movements = new[] { Leg("a", "b", 1, "US$") } })).Invalid("\"$\"");
        (await Ledger.SendAsync("PUT", "books/eu", """{"accounts": ["users:*"]}""")).Invalid("\"*\" (U+002A)");
        (await Api.PostAsync("/v2/my.shop")).Invalid("\".\" (U+002E)");
        (await Ledger.RunAsync("vars { account $a }", new { a = "users:josé" }))
            .Refused(400, "COMPILATION_FAILED", "\"é\" (U+00E9)");
    }

    private static string Movement(string amount) =>
        $$"""{"source": "world", "destination": "ada", "asset": "USD/2", "amount": {{amount}}}""";
}
