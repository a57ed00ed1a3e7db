using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Numscript;

/// <summary>Formance's default runtime beside its interpreter, on a ledger where a has 100 and b has 50.</summary>
public class MachineRuntimeTests : LedgerTest
{
    private const string Interpreter = "experimental-interpreter";

    private static readonly object Variables =
        new { payer = "world", one = "a", other = "a", discount = "COIN -5", half = "1/2" };

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        (await Ledger.RunAsync("""
            send [COIN 100] (source = @world destination = @a)
            send [COIN 50] (source = @world destination = @b)
            set_account_meta(@a, "payer", @world)
            set_account_meta(@a, "discount", "COIN -5")
            """)).Expect(200);
    }

    [Theory]
    [InlineData("account $payer", "$payer", "may not make world a source")]
    [InlineData("account $payer", "{ @a $payer }", "may not make world a source")]
    [InlineData("account $payer", "max [COIN 10] from $payer", "may not make world a source")]
    [InlineData("account $payer", "{ 1/2 from @a remaining from $payer }", "may not make world a source")]
    [InlineData("account $payer", "oneof { @a $payer }", "may not make world a source")]
    [InlineData("account $payer", "$payer allowing overdraft up to [COIN 1]", "may not make world a source")]
    [InlineData("string $payer", "@$payer", "may not make world a source")]
    [InlineData("account $p = meta(@a, \"payer\")", "$p", "may not make world a source")]
    [InlineData("", "@world allowing overdraft up to [COIN 1]", "would not hold")]
    [InlineData("", "{ @world @a }", "never pay")]
    [InlineData("", "{ { @b @x allowing unbounded overdraft } @a }", "never pay")]
    [InlineData("", "{ @a { @b @a } }", "@a is already empty")]
    [InlineData("account $one", "{ $one $one }", "$one is already empty")]
    [InlineData("", "{ max [COIN 1] - [COIN 2] from @a @b }", "zero or more")]
    [InlineData("", "@a allowing overdraft up to [COIN -95]", "zero or more")]
    [InlineData("", "{ remaining from @a remaining from @b }", "only one share")]
    [InlineData("monetary $discount", "max [COIN 5] - $discount from @a", "zero or more")]
    [InlineData("monetary $d = meta(@a, \"discount\")", "max [COIN 5] - $d from @a", "zero or more")]
    [InlineData("account $one = meta(@a, \"payer\") account $one", "$one", "declared twice")]
    [InlineData("number $n = balance(@a, COIN)", "max $n from @a", "declared as number")]
    [InlineData("monetary $m = balance(@world, COIN)", "max [COIN 10] - $m from @a", "negative: COIN -150")]
    public Task The_machine_refuses_a_source_that_only_the_interpreter_allows(
        string declarations, string source, string saying) =>
        OnlyTheInterpreterRunsAsync(
            $"vars {{ {declarations} }} send [COIN 10] (source = {source} destination = @x)", saying);

    [Theory]
    [InlineData("{ max [COIN -1] to @x remaining to @y }", "zero or more")]
    [InlineData("{ remaining to @x remaining to @y }", "only one share")]
    [InlineData("{ max [COIN 10] to @x max [EUR 1] to @y remaining kept }", "an amount of COIN")]
    [InlineData("{ max [COIN 10] to @x remaining to { 1/2 to @y 1/3 to @z } }", "total 5/6")]
    [InlineData("{ max [COIN 10] to @x remaining to $nowhere }", "not declared")]
    [InlineData("{ max [COIN 10] to @x remaining to 7 }", "expected an account")]
    public Task The_machine_refuses_a_mistaken_destination_even_where_no_money_reaches_it(
        string destination, string saying) =>
        OnlyTheInterpreterRunsAsync($"send [COIN 10] (source = @a destination = {destination})", saying);

    [Theory]
    [InlineData("send [COIN -30] (source = @a destination = @x)", "COMPILATION_FAILED")]
    [InlineData("send [COIN 1] - [COIN 31] (source = @world destination = @x)", "COMPILATION_FAILED")]
    [InlineData("send [COIN 1] - [COIN 31] (source = @a destination = @x)", "INSUFFICIENT_FUND")]
    [InlineData("save [COIN -30] from @a send [COIN 1] (source = @a destination = @x)", "COMPILATION_FAILED")]
    [InlineData("send [COIN *] (source = { @a @world } destination = @x)", "COMPILATION_FAILED")]
    [InlineData(
        "save [COIN 120] from @a send [COIN 31] (source = @a allowing overdraft up to [COIN 50] destination = @x)",
        "INSUFFICIENT_FUND")]
    [InlineData(
        "send [COIN 81] (source = @a allowing overdraft up to [COIN 0] - [COIN 20] destination = @x)",
        "INSUFFICIENT_FUND")]
    [InlineData(
        "send [COIN 50] (source = @a destination = { max [COIN 30] kept max [COIN 30] to @x remaining to @y })",
        "INSUFFICIENT_FUND")]
    public async Task A_refusal_has_the_machines_code_and_moves_nothing(string script, string code)
    {
        (await Ledger.RunAsync(script)).Refused(400, code);

        Assert.Equal(100, await Ledger.BalanceAsync("a", "COIN"));
    }

    [Theory]
    [InlineData("account $payer", "$payer allowing unbounded overdraft", "@x", "world>x 120")]
    [InlineData("account $payer", "{ @a @b }", "$payer", "a>world 100, b>world 20")]
    [InlineData("", "@world allowing unbounded overdraft", "@x", "world>x 120")]
    [InlineData("", "{ max [COIN 30] from @world max [COIN 5] from @a @a }", "@x", "world>x 30, a>x 90")]
    [InlineData("account $one account $other", "{ $one $other @b }", "@x", "a>x 100, b>x 20")]
    [InlineData("portion $half", "@world", "{ $half to @x 1/2 to @y }", "world>x 60, world>y 60")]
    [InlineData("", "{ @a allowing overdraft up to [COIN 0] - [COIN 20] @b }", "@x", "a>x 80, b>x 40")]
    [InlineData("", "{ @a @world }", "{ 1/2 kept remaining to @x }", "a>x 60")]
    [InlineData("", "{ @a @b }", "{ max [COIN 90] kept max [COIN 20] to @x remaining to @y }", "a>x 20, a>y 10")]
    [InlineData("", "{ @a @b }", "{ max [COIN 120] kept remaining to @y }", "")]
    public async Task The_machine_runs_what_is_harmless_and_its_last_sources_keep_what_is_kept(
        string declarations, string source, string destination, string expected)
    {
        var answer = await Ledger.RunAsync(
            $"vars {{ {declarations} }} send [COIN 120] (source = {source} destination = {destination})", Variables);

        if (expected == "")
            answer.Refused(400, "NO_POSTINGS");
        else
            Assert.Equal(expected, string.Join(", ", answer.Data["postings"]!.AsArray().Select(Describe)));

        static string Describe(JsonNode? moved) => $"{moved!["source"]}>{moved["destination"]} {moved["amount"]}";
    }

    [Fact]
    public async Task World_may_be_a_variable_on_our_own_routes_but_not_in_v1_or_a_bulk()
    {
        const string plain = "vars { account $payer } send [COIN 7] (source = $payer destination = @b)";
        var body = new { script = new { plain, vars = Variables } };

        (await Api.PostAsync($"/{Ledger.Name}/transactions", body)).Invalid("may not make world a source");
        var bulk = await Ledger.PostAsync("_bulk", new[] { new { action = "CREATE_TRANSACTION", data = body } });
        (await Ledger.PostAsync("transfers", body)).Expect(201);

        Assert.Equal("COMPILATION_FAILED", bulk.Json["data"]![0]!["errorCode"]!.ToString());
        Assert.Equal(57, await Ledger.BalanceAsync("b", "COIN"));
    }

    private async Task OnlyTheInterpreterRunsAsync(string script, string saying)
    {
        (await Ledger.RunAsync(script, Variables)).Refused(400, "COMPILATION_FAILED", saying);
        (await Ledger.RunAsync(script, Variables, Interpreter)).Expect(200);
    }
}
