using SagaLedger.Numscript;

namespace SagaLedger.Tests.Numscript;

/// <summary>Each construct of the language, on a ledger where a has 100, b has 50, and debtor owes 30.</summary>
public class ScriptTests
{
    private static readonly Metadata Variables = Metadata.From(new Dictionary<string, string>
    {
        ["n"] = "7",
        ["who"] = "b",
        ["fee"] = "COIN 30",
        ["cut"] = "1 / 4",
        ["text"] = "a b",
        ["large"] = new('x', 65_000),
    });

    [Theory]
    [InlineData("120", "{ @a @b }", "@x", "a>x 100, b>x 20")]
    [InlineData("120", "{ @a @a @b {} }", "@x", "a>x 100, b>x 20")]
    [InlineData("50", "{ max [COIN 10] from @a max [COIN 10] from @a @b }", "@x", "a>x 20, b>x 30")]
    [InlineData("5", "{ max [COIN -1] from @a @b }", "@x", "b>x 5")]
    [InlineData("120", "@a allowing overdraft up to [COIN 20]", "@x", "a>x 120")]
    [InlineData("30", "{ @debtor allowing overdraft up to [COIN 40] @b }", "@x", "debtor>x 10, b>x 20")]
    [InlineData("999", "@b allowing unbounded overdraft", "@x", "b>x 999")]
    [InlineData("999", "@world allowing overdraft up to [COIN 1]", "@x", "world>x 999")]
    [InlineData("23", "{ 1/5 from @a remaining from @b 40% from @world }", "@x", "a>x 5, b>x 9, world>x 9")]
    [InlineData("70", "oneof { @b @a }", "@x", "a>x 70")]
    [InlineData("130", "{ oneof { @a @b } @a }", "@x", "b>x 50, a>x 80")]
    [InlineData(
        "*", "{ @a @debtor max [COIN 5] from @world @b allowing overdraft up to [COIN 1] }", "@x",
        "a>x 100, world>x 5, b>x 51")]
    [InlineData("*", "oneof { @b @a }", "@x", "b>x 50")]
    [InlineData("*", "max [COIN 10] from { 1/2 from @a 1/2 from @b }", "@x", "a>x 5, b>x 5")]
    [InlineData("250", "@world", "{ 50% to @x 45% to @y remaining to @z }", "world>x 126, world>y 112, world>z 12")]
    [InlineData(
        "120", "{ @a @b }", "{ max [COIN 90] kept max [COIN 20] to @x remaining to @y }", "a>x 10, b>x 10, b>y 10")]
    [InlineData("5", "@a", "{ max [COIN 9] to @x max $nowhere to @y remaining to $nowhere }", "a>x 5")]
    [InlineData("50", "@a", "oneof { max [COIN 10] to @x max [COIN 50] to @y remaining to @z }", "a>y 50")]
    [InlineData("10", "@a", "{ 1/2 to @x 1/2 to { 0% to @y remaining to @x } }", "a>x 5, a>x 5")]
    [InlineData("1_0", "@a", "@a", "a>a 10")]
    [InlineData("0", "@a", "@x", "")]
    [InlineData("12", "{ @a \\ \"GOLD\" @a \\ \"\" }", "@x", "a>x 8 COIN_GOLD, a>x 4")]
    [InlineData("103", "@a with scaling through @swap", "@x", "a>swap 300 COIN/2, swap>a 3, a>x 103")]
    [InlineData("110", "oneof { @a with scaling through @swap @world }", "@x", "world>x 110")]
    public void Sources_and_destinations(string amount, string source, string destination, string expected) =>
        Assert.Equal(expected, Run($"send [COIN {amount}] (source = {source} destination = {destination})"));

    [Theory]
    [InlineData("save [COIN 90] from @a send [COIN *] (source = @a destination = @x)", "a>x 10")]
    [InlineData(
        "save [COIN *] from @a send [COIN 5] (source = @a allowing overdraft up to [COIN 5] destination = @x)",
        "a>x 5")]
    [InlineData(
        "send [COIN 9] (source = @b destination = @x) send balance(@x, COIN) (source = @x destination = @y)",
        "b>x 9, x>y 9")]
    [InlineData("send overdraft(@debtor, COIN) (source = @a destination = @debtor)", "a>debtor 30")]
    [InlineData(
        "vars { monetary $fee number $n } send $fee - [COIN $n + 1] + -[COIN --2] (source = @a destination = @x)",
        "a>x 20")]
    [InlineData("vars { account $who number $n } send [COIN 1] (source = $who destination = @u:$who:$n)", "b>u:b:7 1")]
    [InlineData(
        "vars { portion $cut } send [COIN 8] (source = @a destination = { $cut to @x remaining kept })", "a>x 2")]
    [InlineData("vars { account $p = meta(@a, \"payee\") } send [COIN 1] (source = @a destination = $p)", "a>shop:1 1")]
    [InlineData(
        "vars { monetary $fee asset $n = get_asset($fee) } send [$n get_amount($fee)] (source = @a destination = @x)",
        "a>x 30")]
    [InlineData("set_tx_meta(\"p\", 50%) set_tx_meta(\"m\", [COIN -7]) set_tx_meta(\"p\", 6/8)", "m=COIN -7, p=3/4")]
    [InlineData("set_account_meta(@a, \"k\", @b) set_tx_meta(\"s\", \"a\\\"\\n\")", "s=a\\\"\\n, a.k=b")]
    [InlineData(
        "#![feature(\"experimental-oneof\")] /* a /* nested */ comment */ set_tx_meta(\"k\", 1) // no final newline",
        "k=1")]
    [InlineData("\uFEFFprint 1 + 1\r\nsend [COIN 1] (\r\n destination = @x\r\n source = @a\r\n)", "a>x 1")]
    public void Statements_and_expressions(string script, string expected) => Assert.Equal(expected, Run(script));

    [Theory]
    [InlineData("send [COIN 0] (source = { @x @a } destination = @y)", "x>y 0")]
    [InlineData("send [COIN 5] (source = { @x @a @b } destination = @y)", "x>y 0, a>y 5")]
    [InlineData("send [COIN 5] (source = @a destination = { 0% to @x remaining to @y 0% to @z })", "a>x 0, a>y 5")]
    [InlineData("set_tx_meta(\"s\", \"\\\"\\u00e9\\\\\")", "s=\"é\\")]
    public void The_machine_runtime_keeps_zeros_and_decodes_escapes(string script, string expected) =>
        Assert.Equal(expected, Run(script, ScriptRuntime.Machine));

    [Theory]
    [InlineData(
        "send [COIN 151] (source = { @a @b } destination = @x)", "MissingFunds",
        "COIN 151 is needed, and COIN 150 is available")]
    [InlineData(
        "send [COIN 120] (source = { { 1/2 from @b 1/2 from @a } @world } destination = @x)", "MissingFunds",
        "COIN 60")]
    [InlineData("send [COIN -1] (source = @a destination = @x)", "NegativeAmount", "zero or more")]
    [InlineData("send [COIN *] (source = @world destination = @x)", "Evaluation", "no limit")]
    [InlineData("send [COIN 1] (source = @a destination = { 1/2 to @x 1/3 to @y })", "Evaluation", "total 5/6")]
    [InlineData(
        "send [COIN 9] (source = @a destination = { 2/3 to @x 2/3 to @y remaining kept })", "Evaluation", "total 4/3")]
    [InlineData("send [COIN 9] (source = @a destination = { -1/2 to @y 3/2 to @x })", "Evaluation", "from 0 to 1")]
    [InlineData("send [COIN 1] (source = max [EUR 1] from @a destination = @x)", "Evaluation", "an amount of COIN")]
    [InlineData(
        "send [COIN 1] (source = \"a\" destination = @x)", "Evaluation", "expected an account, but found the string")]
    [InlineData("send [COIN 1] (source = @a \\ \"gold\" destination = @x)", "Evaluation", "colour")]
    [InlineData("send [COIN/1/2 1] (source = @world destination = @x)", "Evaluation", "not an asset")]
    [InlineData(
        "send [COIN 1] (source = @world with scaling through @x destination = @x)", "Evaluation", "cannot be scaled")]
    [InlineData(
        "send [COIN/999999 1] (source = @a with scaling through @x destination = @x)", "Evaluation",
        "limit of 256 digits")]
    [InlineData("send balance(@debtor, COIN) (source = @a destination = @x)", "Evaluation", "negative")]
    [InlineData("vars { number $absent }", "Evaluation", "a value for the variable \"absent\"")]
    [InlineData("vars { account $text }", "Evaluation", "expected an account")]
    [InlineData("vars { money $n }", "Evaluation", "no type")]
    [InlineData("vars { string $text } print @a:$text", "Evaluation", "the address")]
    [InlineData("vars { string $s = meta(@a, \"none\") }", "Evaluation", "no metadata")]
    [InlineData("vars { string $s = meta(@nobody, \"k\") }", "UnknownAccount", "does not exist")]
    [InlineData("print meta(@a, \"payee\")", "Evaluation", "whole origin")]
    [InlineData("print 1/0", "Evaluation", "divides by zero")]
    [InlineData("print [COIN 1] + [EUR 1]", "Evaluation", "one asset")]
    [InlineData("balance(@a, COIN)", "Evaluation", "as a statement")]
    [InlineData("set_tx_meta(\"k\")", "Evaluation", "2 argument(s)")]
    [InlineData("#![feature(\"time-travel\")]", "Evaluation", "no feature")]
    [InlineData("fail", "Evaluation", "fail")]
    [InlineData("send [COIN 1] (source = { @a destination = @x)", "Syntax", "expected \"}\"")]
    [InlineData(
        "send [COIN 1] (source = @a destination = { max [COIN 1] to @x })", "Syntax", "\"max\" or \"remaining\"")]
    [InlineData("sned [COIN 1]", "Syntax", "found \"sned\"")]
    [InlineData("print \"open", "Syntax", "closing quote")]
    [InlineData("/* open", "Syntax", "*/")]
    public void Errors_have_a_kind_and_say_what_was_expected(string script, string kind, string saying)
    {
        var outcome = Run(script);

        Assert.StartsWith($"{kind}: line 1, column ", outcome);
        Assert.Contains(saying, outcome);
    }

    [Fact]
    public void An_error_shows_its_line_with_a_caret() => Assert.Equal(
        "Syntax: line 3, column 15: expected \"=\", but found \"@x\"\n  destination @x\n              ^",
        Run("send [COIN 1] (\r\n  source = @a\r\n  destination @x\r\n)"));

    [Fact]
    public void Scripts_at_the_size_limit_finish_or_name_the_limit_that_they_pass()
    {
        static string Times(int count, string text) => string.Concat(Enumerable.Repeat(text, count));
        static string Each(int count, Func<int, string> text) => string.Concat(Enumerable.Range(1, count).Select(text));
        static string Send(string source, string destination = "@x") =>
            $"send [COIN 999999] (source = {source} destination = {destination})";

        Assert.Equal("k=100001", Run($"set_tx_meta(\"k\", 1{Times(100_000, "+1")})"));
        Assert.Equal("k=1", Run($"set_tx_meta(\"k\", {Times(200_000, "-")}1)"));
        Assert.Equal("world>x 999999", Run(Send($"{Times(63, "oneof { { @a @b } ")} @world {Times(63, "}")}")));
        Assert.Equal("world>x 999999", Run(Send($"{Times(64, "{")} @world {Times(64, "}")}")));
        Assert.Contains("limit of 64", Run(Send($"{Times(65, "{")} @world {Times(65, "}")}")));
        Assert.Contains("limit of 64", Run($"print {Times(200_000, "(")}"));
        Assert.Contains("limit of 64", Run(Send(Times(10_000, "max [COIN 1] from "))));
        Assert.Contains(
            "limit of 64", Run($"vars {{ account $who {Times(65, "account $who = meta($who, \"k\") ")} }}"));
        Assert.Contains("limit of 256 digits", Run($"vars {{ number $n {Times(1_000, "number $n = $n + $n ")} }}"));
        Assert.Contains(
            "limit of 1,024 bytes", Run($"vars {{ account $who {Times(50, "account $who = @$who:$who ")} }}"));
        Assert.Contains("limit of 10,000 movements", Run(Send("@world", $"{{ {Times(10_001, "1/10001 to @x ")} }}")));
        Assert.Contains("limit of 4,096 bits", Run(
            Send("@world", $"{{ {Each(10_000, i => $"1/{1_000_000 + i} kept ")} remaining kept }}")));
        Assert.Contains("limit of 4 MiB", Run(
            $"vars {{ string $large }} {Each(100, i => $"set_account_meta(@a{i}, \"k\", $large) ")}"));
        Assert.Contains("limit of 256 KiB", Run(Times(Limits.ScriptBytes + 1, " ")));
    }

    internal static TableLedger NewLedger() => new()
    {
        Balances =
        {
            [new(new("a"), new("COIN"))] = 100,
            [new(new("a"), new("COIN/2"))] = 450,
            [new(new("a"), new("COIN_GOLD"))] = 8,
            [new(new("b"), new("COIN"))] = 50,
            [new(new("debtor"), new("COIN"))] = -30,
        },
        Metadata = { [new("a")] = Metadata.Of("payee", "shop:1") },
    };

    internal static string Run(string source, ScriptRuntime runtime = ScriptRuntime.Interpreter)
    {
        var (script, syntaxError) = Script.Parse(source);
        var (result, error) = script?.Run(Variables, NewLedger(), runtime) ?? (null, syntaxError);
        return result is null ? $"{error!.Kind}: {error}" : string.Join(", ", (string[])
        [
            .. result.Movements.Select(
                m => $"{m.Source}>{m.Destination} {m.Amount}{(m.Asset.Text == "COIN" ? "" : $" {m.Asset}")}"),
            .. result.Metadata.Select(pair => $"{pair.Key}={pair.Value}"),
            .. result.AccountMetadata.SelectMany(
                account => account.Value, (account, pair) => $"{account.Key}.{pair.Key}={pair.Value}"),
        ]);
    }
}
