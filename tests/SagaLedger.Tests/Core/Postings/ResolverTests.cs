using System.Numerics;
using CsCheck;

namespace SagaLedger.Tests.Core.Postings;

public class ResolverTests
{
    private static readonly string[] Accounts = ["a", "b", "c", "d"];
    private static readonly string[] Assets = [Usd, "EUR/2"];

    private static readonly Gen<Movement> Movements = Gen.Select(
        Gen.Int[0, 3], Gen.Int[1, 3], Seeded.Pick(Assets), Gen.Int[1, 60], Seeded.Pick(0, 0, 0, 30),
        (from, step, asset, units, zeros) =>
            Move(Accounts[from], Accounts[(from + step) % 4], new(units * BigInteger.Pow(10, zeros)), asset));

    [Fact]
    public void A_debit_consumes_the_largest_postings_first_and_returns_the_change()
    {
        var ledger = new PaperLedger().Open("ada", holding: 10).Open("shop");
        ledger.Apply(Payment("world", "ada", 50));
        ledger.Apply(Payment("world", "ada", 30));

        ledger.Apply(Payment("ada", "shop", 60));

        Assert.Equal([10, 20], ledger.Active("ada"));
    }

    [Fact]
    public void A_shortfall_becomes_a_negative_posting_that_later_credits_pay_off_first()
    {
        var ledger = new PaperLedger().Open("ada", Policy.Capped(-100), holding: 30).Open("shop");

        ledger.Apply(Payment("ada", "shop", 80));
        Assert.Equal([-50], ledger.Active("ada"));

        ledger.Apply(Payment("world", "ada", 20));
        Assert.Equal([-30], ledger.Active("ada"));

        ledger.Apply(Payment("world", "ada", 45));
        Assert.Equal([15], ledger.Active("ada"));
    }

    [Fact]
    public void The_seventeenth_posting_merges_them_all()
    {
        var ledger = new PaperLedger().Open("shop");
        for (var i = 0; i < 16; i++)
            ledger.Apply(Payment("world", "shop", 1));

        Assert.Equal(16, ledger.Active("shop").Length);
        ledger.Apply(Payment("world", "shop", 1));
        Assert.Equal([17], ledger.Active("shop"));
    }

    [Fact]
    public void Postings_are_netted_while_entries_stay_gross()
    {
        var ledger = new PaperLedger().Open("hub").Open("shop");

        Assert.Null(ledger.Apply(Payment(Move("hub", "shop", 70), Move("world", "hub", 100))));

        Assert.Equal([30], ledger.Active("hub"));
        Assert.Equal(
            new Volumes(100, 70), ledger.Draft.Changes.Entries.Single(e => e.Position.Address.Text == "hub").Total);
    }

    [Fact]
    public void Any_history_conserves_each_asset_and_sums_to_plain_balances() =>
        Movements.Array[1, 4].Array[1, 60].Check(
        transfers =>
        {
            var ledger = new PaperLedger();
            Array.ForEach(Accounts, address => ledger.Open(address, new(PolicyType.UncappedOverdraft)));
            Dictionary<PositionKey, Amount> balances = [];
            foreach (var movements in transfers)
            {
                Assert.Null(ledger.Apply(Payment(movements)));
                foreach (var (source, destination, asset, amount) in movements)
                {
                    balances[new(source, asset)] = balances.GetValueOrDefault(new(source, asset)) - amount;
                    balances[new(destination, asset)] = balances.GetValueOrDefault(new(destination, asset)) + amount;
                }

                foreach (var (key, balance) in balances)
                {
                    var position = ledger.Draft.FindPosition(key)!;
                    Assert.Equal((balance, balance), (position.Available, position.Volumes.Balance));
                    Assert.InRange(position.Active.Length, 0, PostingSelection.MaxActive);
                    Assert.All(position.Active, posting => Assert.Equal(balance.Units.Sign, posting.Value.Units.Sign));
                }
            }

            var consumed = ledger.Draft.Changes.Entries.SelectMany(entry => entry.Change.Consumed).ToList();
            Assert.Distinct(consumed.Select(posting => posting.Id));
        },
        count: 200);

    [Fact]
    public void No_transfer_takes_an_account_below_its_floor_and_none_is_refused_above_it() =>
        Movements.Array[1, 40].Check(movements =>
    {
        Policy[] policies = [Policy.NoOverdraft, Policy.Capped(-50), Policy.OnRequest, Policy.External];
        var ledger = new PaperLedger();
        foreach (var (address, policy) in Accounts.Zip(policies))
            ledger.Open(address, policy, holding: 40);

        foreach (var movement in movements)
        {
            var before = ledger.Draft.Facts.Positions.Want(new PositionKey(movement.Source, movement.Asset))?.Available
                ?? 0;
            Amount? floor = movement.Source.Text switch { "b" => -50, "d" => null, _ => 0 };
            Assert.Equal(before - movement.Amount < floor, ledger.Apply(Payment(movement)) is not null);
        }
    });
}
