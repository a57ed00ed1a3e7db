using System.Text;
using SagaLedger.Numscript;

namespace SagaLedger.Tests.Fuzzing;

/// <summary>Parses a script, and runs it on both runtimes.</summary>
internal sealed class NumscriptTarget : FuzzTarget
{
    private static readonly Metadata Variables = Metadata.From(new Dictionary<string, string>
    {
        ["to"] = "shop:7",
        ["price"] = "USD/2 1999",
        ["share"] = "12.5%",
        ["n"] = "3",
        ["note"] = "GOLD",
    });

    private readonly TableLedger ledger = new()
    {
        Balances =
        {
            [new(new("ada"), new("USD/2"))] = 5_000,
            [new(new("ada"), new("USD/4"))] = 12_345,
            [new(new("ada"), new("USD_GOLD/2"))] = 70,
            [new(new("bob"), new("USD/2"))] = -20,
        },
        Metadata = { [new("ada")] = Metadata.From([KeyValuePair.Create("fee", "1/3")]) },
    };

    public override string[] Samples { get; } =
    [
        """
        vars { account $to monetary $price portion $share portion $fee = meta(@ada, "fee") }
        send $price (
          source = { max [USD/2 100] from @ada @bob allowing overdraft up to [USD/2 50] @world }
          destination = { $share to @fees $fee kept remaining to { max [USD/2 5] to @bob remaining to $to } } )
        set_tx_meta("price", $price) // a comment
        """,
        """
        vars { monetary $all = balance(@ada, USD/2) number $n string $note }
        save [USD/2 10] from @ada
        send [USD/2 *] ( source = @ada destination = { 1/3 to @bob 2/3 to @shop } )
        send $all - [USD/2 1] ( source = { 50% from @world remaining from @bob allowing unbounded overdraft }
          destination = @ada )
        set_account_meta(@ada, "n", $n + 1) /* a comment */
        """,
        """
        #![feature("experimental-oneof")]
        vars { number $n string $note }
        send [USD/2 20] ( source = oneof { @bob @ada \ $note }
          destination = oneof { max [USD/2 1] to @a remaining to @users:$n } )
        send [USD/2 5100] ( source = @ada with scaling through @swap destination = @shop )
        set_tx_meta("debt", get_amount(overdraft(@bob, USD/2)))
        """,
    ];

    public override string Words => "print fail get_asset asset 0% 100% 1/0 USD/999999 0.000001% [USD/2 -1]";

    // Each token leaves a match of a regular expression behind, and a token may be one byte.
    public override long AllocationPerByte => 1_200;

    public override IEnumerable<string> Costly(int size)
    {
        size = Math.Min(size, Limits.ScriptBytes - 200);
        return
        [
            Send(Nest("{", "@ada", "}", size / 2), "@shop"),
            Send(Nest("{", "@ada", "}", Limits.Nesting - 2), Nest("{remaining to ", "@shop", "}", Limits.Nesting - 2)),
            Send(Fill("max [USD/2 1] from ", size) + "@ada", "@shop"),
            Send(Nest("oneof {@bob ", "@bob", " @bob}", Limits.Nesting - 2), "@shop"),
            Send($"oneof {{{Fill("@bob ", size)}}}", "@shop"),
            Send("@world", $"{{{Fill(n => $"1/{(2 * n) + 100_001} to @a ", size)} remaining kept}}"),
            Send("@world", $"{{0.{Fill("1", size)}% to @a remaining kept}}"),
            Send("@world", "@" + Fill("a:", size) + "a"),
            "print " + Nest("(", "1", ")", size / 2),
            "print " + Nest("[A ", "1", "]", size / 4),
            "print " + Nest("get_asset(", "1", ")", size / 11),
            "print " + Fill("- ", size) + "1",
            "print 1" + Fill(" + 1", size),
            "print " + Fill("9", size),
            Nest("/*", "", "*/", size / 4),
            Fill("f($x) ", size),
            $"vars {{{Fill(n => $"number $v{n} ", size)}}}",
            Fill(Send("@world", "@shop"), size),
            "send [USD/999999 *] (source = @ada with scaling through @swap destination = @shop)",
        ];
    }

    public override string? Parse(byte[] input)
    {
        var (script, error) = Script.Parse(Encoding.UTF8.GetString(input));
        if (script is null)
            return error!.ToString();

        Assert.All(script.Doubts.Take(10), doubt => Assert.NotEmpty(doubt.Problem));
        foreach (var runtime in new[] { ScriptRuntime.Machine, ScriptRuntime.Interpreter })
        {
            script.FindAccounts(Variables, ledger, runtime);
            (var result, error) = script.Run(Variables, ledger, runtime);
            Assert.True(result is null != error is null);
            Assert.DoesNotContain(result?.Movements ?? [], movement => movement.Amount.IsNegative);
        }

        return error?.ToString();
    }

    private static string Send(string source, string destination) =>
        $"send [USD/2 100] (source = {source} destination = {destination})\n";
}
