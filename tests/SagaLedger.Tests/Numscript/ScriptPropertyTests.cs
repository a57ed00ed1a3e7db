using System.Numerics;
using CsCheck;
using SagaLedger.Numscript;
using SagaLedger.Tests.Core;

namespace SagaLedger.Tests.Numscript;

public class ScriptPropertyTests
{
    private const string Sample = """
        #![feature("experimental-oneof")]
        vars { monetary $fee portion $cut account $who account $p = meta(@a, "payee") monetary $all = balance(@b, COIN) }
        save [COIN 1] from @a /* aside */
        send $fee + [COIN 1_0] (
          source = oneof { max [COIN 5] from @a \ "GOLD"
            { 1/2 from @a with scaling through @s remaining from $who allowing overdraft up to $all } }
          destination = { $cut to @u:$who 12.5% kept remaining to { max [COIN 3] to $p remaining kept } })
        set_tx_meta("k", get_amount($fee)) // done
        """;

    // How far each account may go below zero, wherever it is named.
    private static readonly Dictionary<string, int> Limits =
        new() { ["a"] = 0, ["b"] = 25, ["debtor"] = 40, ["empty"] = 0 };

    [Fact]
    public void Allotments_sum_exactly_and_no_share_is_off_by_more_than_one() =>
        Gen.Select(Gen.Int[0, 1_000].Array[1, 12], Gen.Int[0, 100_000], Seeded.Pick(0, 40)).Check(sample =>
        {
            var (weights, total) = (sample.Item1, (sample.Item2 * BigInteger.Pow(10, sample.Item3)) + sample.Item1[0]);
            var whole = weights.Sum() + 1;
            var shares = weights.Select((weight, i) => $"{weight}/{whole} to @d{i}").Append("remaining to @rest");

            var movements = Movements(
                $"send [COIN {total}] (source = @world destination = {{ {string.Join(' ', shares)} }})")!.Value;

            Assert.Equal(total, movements.Aggregate(BigInteger.Zero, (sum, movement) => sum + movement.Amount.Units));
            Assert.All(weights.Index(), share =>
            {
                var paid = movements.SingleOrDefault(
                    movement => movement.Destination.Text == $"d{share.Index}")?.Amount.Units ?? 0;
                Assert.InRange(paid - (total * share.Item / whole), 0, 1);
            });
        });

    [Fact]
    public void No_source_gives_more_than_it_may()
    {
        var succeeded = 0;
        Gen.Select(Gen.Int[0, 120], SourceOf(depth: 3), Seeded.Pick([.. Limits.Keys])).Array[1, 4].Check(
            sends =>
            {
                var script = string.Concat(sends.Select(
                    send => $"send [COIN {send.Item1}] (source = {send.Item2} destination = @{send.Item3}) "));
                if (Movements(script) is not { } movements)
                    return;

                succeeded++;
                var (balances, coin) = (ScriptTests.NewLedger().Balances, new Asset("COIN"));
                foreach (var (source, destination, _, amount) in movements)
                {
                    balances[new(source, coin)] = balances.GetValueOrDefault(new(source, coin)) - amount;
                    Assert.True(amount > 0 && balances[new(source, coin)] >= -Limits[source.Text]);
                    balances[new(destination, coin)] = balances.GetValueOrDefault(new(destination, coin)) + amount;
                }

                Assert.Equal(sends.Sum(send => send.Item1), movements.Sum(movement => (int)movement.Amount.Units));
            },
            count: 3_000);

        Assert.InRange(succeeded, 300, 2_900);
    }

    [Fact]
    public void Mutated_or_random_text_gives_a_result_or_a_located_error()
    {
        var pieces = Sample.Split(' ', '\n');
        var insertions = Gen.OneOf<string>(
            Seeded.Pick(pieces), Seeded.Pick("", "\"", "\\", "-", "(", "{", "\ud800", "\0", "\r"), Gen.String[0, 3]);
        var mutated = Gen.Select(Gen.Int[0, Sample.Length], Gen.Int[0, 8], insertions).Array[1, 4].Select(
            edits => edits.Aggregate(
            Sample, (text, edit) => text[..Math.Min(edit.Item1, text.Length)] + edit.Item3
                + text[Math.Min(edit.Item1 + edit.Item2, text.Length)..]));

        Assert.DoesNotContain("line", ScriptTests.Run(Sample));
        Gen.OneOf<string>(
            mutated, Gen.String, Seeded.Pick(pieces).Array[0, 30].Select(words => string.Join(' ', words))).Check(
            text => Assert.All(Enum.GetValues<ScriptRuntime>(), runtime =>
            {
                var outcome = ScriptTests.Run(text, runtime);
                if (Enum.GetNames<ScriptErrorKind>()
                    .Any(kind => outcome.StartsWith(kind + ":", StringComparison.Ordinal)))
                    Assert.Matches(@"^\w+: line [1-9]\d*, column [1-9]\d*: .+\n.*\n *\^$", UserText.Check(
                        outcome, "an error", 8_000));
            }),
            count: 10_000);
    }

    private static Gen<string> SourceOf(int depth)
    {
        var account = Gen.Select(Seeded.Pick([.. Limits.Keys]), Gen.Bool, (name, overdraws) =>
            overdraws ? $"@{name} allowing overdraft up to [COIN {Limits[name]}]" : $"@{name}");

        if (depth == 0)
            return account;

        var inner = SourceOf(depth - 1);
        return Gen.OneOf<string>(
            account,
            Gen.Select(Gen.Int[0, 90], inner, (cap, source) => $"max [COIN {cap}] from {source}"),
            Gen.Select(Seeded.Pick("", "", "oneof"), inner.Array[1, 4], (word, members) =>
                $"{word} {{ {string.Join(' ', members)} }}"),
            Gen.Select(Gen.Int[0, 100], inner, inner, (share, one, other) =>
                $"{{ {share}% from {one} remaining from {other} }}"));
    }

    /// <returns>Null when the funds do not suffice.</returns>
    private static ImmutableArray<Movement>? Movements(string source)
    {
        var (result, error) = Script.Parse(source).Script!.Run(
            Metadata.Empty, ScriptTests.NewLedger(), ScriptRuntime.Interpreter);
        Assert.True(error is null or { Kind: ScriptErrorKind.MissingFunds }, $"{error}");
        return result?.Movements;
    }
}
