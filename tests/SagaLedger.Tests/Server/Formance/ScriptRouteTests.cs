namespace SagaLedger.Tests.Server.Formance;

public class ScriptRouteTests : LedgerTest
{
    [Fact]
    public async Task Saving_does_not_grant_an_overdraft_anew()
    {
        const string script = """
            save [USD/2 1] from @a
            send [USD/2 200] (source = @a allowing overdraft up to [USD/2 200] destination = @b)
            """;

        (await Ledger.RunAsync(script, runtime: Interpreter)).Expect(200);
        (await Ledger.RunAsync(script, runtime: Interpreter)).Refused(400, "INSUFFICIENT_FUND");
    }

    private const string Interpreter = "experimental-interpreter";
    private const string Overdraw =
        "send [USD/2 200] (source = @ada allowing overdraft up to [USD/2 200] destination = @world)";

    [Fact]
    public async Task Of_concurrent_scripts_that_each_use_up_a_new_accounts_overdraft_one_commits()
    {
        var answers = await AtOnce(10, _ => Ledger.RunAsync(Overdraw));

        Assert.Single(answers, answer => answer.Status == 200);
        Assert.All(answers.Where(answer => answer.Status != 200), answer => answer.Refused(400, "INSUFFICIENT_FUND"));
        Assert.Equal(-200, await Ledger.BalanceAsync("ada"));
    }

    [Fact]
    public async Task A_script_reads_available_balances_and_follows_metadata_to_further_accounts()
    {
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.HoldAsync("h", "ada", "world", 30);
        await Ledger.PostAsync("accounts/order/metadata", new { buyer = "ada" });
        await Ledger.PostAsync("accounts/ada/metadata", new { shop = "shop" });

        var transaction = (await Ledger.RunAsync("""
            vars { account $buyer = meta(@order, "buyer") account $shop = meta($buyer, "shop") }
            send [USD/2 *] (source = $buyer destination = @$shop:till)
            set_tx_meta("paid", balance(@$shop:till, USD/2)) set_account_meta(@order, "state", "paid")
            """)).Data;

        AssertJson("""{"paid":"USD/2 70"}""", transaction["metadata"]);
        Assert.Equal(2, (int)(await Ledger.GetAsync("accounts/order")).Data["version"]!);
    }

    [Fact]
    public async Task An_overdraft_clause_lifts_only_a_floor_that_is_on_request()
    {
        await Ledger.OpenAsync("ada", floor: -50);
        var transfer = new { script = new { plain = Overdraw } };
        (await Ledger.RunAsync(Overdraw)).Refused(400, "INSUFFICIENT_FUND");
        (await Ledger.PostAsync("transfers", transfer)).Refused(422, "OVERDRAFT_EXCEEDED");

        await Ledger.SendAsync("PATCH", "accounts/ada", new { policy = new { type = "OverdraftOnRequest" } });
        (await Ledger.PostAsync("transfers", new { id = "h", transfer.script, hold = new { } })).Expect(201);

        AssertJson(Api.Serialize(
            new[] { Leg("ada", "world", 200) }), (await Ledger.PostAsync("transfers/h/capture")).Data["movements"]);
        (await Ledger.PostAsync("transfers", transfer)).Refused(422, "INSUFFICIENT_FUND");
    }

    [Theory]
    [InlineData("send", "COMPILATION_FAILED", "INTERPRETER_PARSE", "VALIDATION")]
    [InlineData("vars { number $n }", "COMPILATION_FAILED", "INTERPRETER_RUNTIME", "INTERPRETER_RUNTIME")]
    [InlineData(
        "send [USD/2 -1] (source = @a destination = @b)", "COMPILATION_FAILED", "INTERPRETER_RUNTIME",
        "INTERPRETER_RUNTIME")]
    [InlineData("vars { string $s = meta(@nobody, \"k\") }", "NOT_FOUND", "INTERPRETER_RUNTIME", "INTERPRETER_RUNTIME")]
    [InlineData("send [USD/2 0] (source = @a destination = @b)", null, "NO_POSTINGS", "NO_POSTINGS")]
    [InlineData("send [USD/2 1] (source = @world destination = @b)", null, null, "ACCOUNT_NOT_FOUND")]
    public async Task The_runtime_chooses_the_error_code(
        string script, string? machine, string? interpreter, string? ours)
    {
        Assert.Equal(
            ours,
            (await Ledger.PostAsync(
                "transfers", new { script = new { plain = script } })).Json["errorCode"]?.ToString());
        Assert.Equal(machine, (await Ledger.RunAsync(script)).Json["errorCode"]?.ToString());
        Assert.Equal(interpreter, (await Ledger.RunAsync(script, runtime: Interpreter)).Json["errorCode"]?.ToString());
    }

    [Fact]
    public async Task A_script_may_find_hundreds_of_accounts_through_metadata()
    {
        var numbers = Enumerable.Range(0, 250).ToList();
        (await Ledger.PostAsync("_bulk", numbers.Select(n => new
        {
            action = "ADD_METADATA",
            data = new { targetType = "ACCOUNT", targetId = $"shop:{n}", metadata = new { payee = $"owner:{n}" } },
        }))).Expect(200);

        var declarations = string.Concat(numbers.Select(n => $"account $p{n} = meta(@shop:{n}, \"payee\")\n"));
        var shares = string.Concat(numbers.Select(n => $"1/250 to $p{n}\n"));
        var script = $"vars {{ {declarations} }} send [USD/2 500] (source = @world destination = {{ {shares} }})";
        (await Ledger.RunAsync(script)).Expect(200);

        Assert.Equal(2, await Ledger.BalanceAsync("owner:249"));
    }

    [Fact]
    public async Task Variables_keep_every_digit_and_the_request_may_not_override_the_scripts_metadata()
    {
        const string script = """
            "script": {"plain":
              "vars { monetary $m number $n } send $m + [COIN $n] (source = @world destination = @a) set_tx_meta(\"k\", 1)",
                       "vars": {"m": {"asset": "COIN", "amount": 9007199254740993}, "n": 1000000}}
            """;

        (await Ledger.PostAsync("transactions", $$$"""{ {{{script}}}, "metadata": {"k": "2"}}"""))
            .Refused(400, "METADATA_OVERRIDE");
        (await Api.PostAsync($"/{Ledger.Name}/transactions", $$$"""{ {{{script}}}, "metadata": {"k": "2"}}"""))
            .Invalid("both set");
        (await Api.PostAsync($"/{Ledger.Name}/transactions", $"{{{script}}}")).Expect(200);

        Assert.Equal(9007199255740993, await Ledger.BalanceAsync("a", "COIN"));
    }
}
