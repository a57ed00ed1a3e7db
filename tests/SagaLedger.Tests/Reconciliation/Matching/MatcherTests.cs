using SagaLedger.Reconciliation.Matching;

namespace SagaLedger.Tests.Reconciliation.Matching;

public class MatcherTests
{
    [Fact]
    public void Generated_months_match_as_the_model_does()
    {
        List<Pairing> all = [];
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var (lines, transactions) = MatchingModel.Month(random, items: 60);
            var taken = transactions.Where(_ => random.Next(10) == 0).Select(each => each.Id).ToHashSet();
            var reverted = transactions.Where(each => each.IsReverted).Select(each => each.Id).ToHashSet();
            var tolerance = random.Next(6);

            var pairs =
                Matcher.Match(Sides(lines, transactions, taken, tolerance), (_, each) => !reverted.Contains(each.Id));

            Assert.Equal(
                MatchingModel.Match(lines, transactions, taken, tolerance),
                pairs.ToDictionary(pair => (int)pair.Line.Id, pair => pair.Transaction.Id));
            all.AddRange(pairs);
        }

        Assert.Equal(
            ["amount", "reference"],
            all.CountBy(pair => pair.Rule).Where(rule => rule.Value > 500).Select(rule => rule.Key).Order());
    }

    [Fact]
    public void A_fee_that_repeats_a_payments_reference_does_not_keep_the_payment_open()
    {
        List<Booked> lines = [new(5, 1_000, "Paid INV-1 after INV-2"), new(5, -15, "Fee for INV-1")];
        ModelTransaction[] transactions = [new(1, 1, 1_000, "INV-1"), new(2, 1, 700, "INV-2")];

        var pair = Assert.Single(Matcher.Match(Sides(lines, transactions, [], tolerance: 3), (_, _) => true));

        Assert.Equal((0, 1), (pair.Line.Id, pair.Transaction.Id));
    }

    // Comparing each line with each transaction would take ten billion steps.
    [Fact]
    public void A_hundred_thousand_lines_of_one_amount_and_day_stay_open_with_ten_candidates_each()
    {
        var transactions = Enumerable.Range(0, 100_000).Select(id => new ModelTransaction(id, 5, 100, null)).ToList();
        var sides = Sides([.. transactions.Select(_ => new Booked(5, 100))], transactions, [], tolerance: 3);

        Assert.Empty(Matcher.Match(sides, (_, _) => true));
        Assert.Equal([10], Candidates.For(sides).Values.Select(ids => ids.Length).Distinct());
    }

    [Fact]
    public void Candidates_are_what_the_line_names_and_then_the_nearest_of_its_amount()
    {
        ModelTransaction[] transactions =
        [
            new(1, 7, 100, null), new(2, 11, 100, null), new(3, 14, 100, null), new(4, 25, 999, "A"),
            new(5, 10, 100, "B"),
        ];

        var candidates = Candidates.For(Sides([new(10, 100, "A B")], transactions, taken: [5], tolerance: 3));

        Assert.Equal([4, 2, 1], candidates[0]);
    }

    [Theory]
    [InlineData("INV-1", "INV-1")]
    [InlineData("Paid (INV-1).", "INV-1")]
    [InlineData("EREF+INV-1 SVWZ+thanks", "INV-1")]
    [InlineData("/EREF/INV-1/REMI/1001/", "INV-1|1001")]
    [InlineData("Ref:INV-1,INV-10", "INV-1|INV-10")]
    [InlineData("INV-10", "INV-10")]
    [InlineData("INV-100 INV-1-2 INV-1.2 INV-1/2 INV-1_a XINV-1 A-INV-1 INV-1é inv-1", "")]
    [InlineData("1001,50 1001.50 12:1001", "")]
    [InlineData("for order:1001.", "order:1001")]
    [InlineData("for Order  1001, thanks", "Order 1001")]
    [InlineData("for Order 10011", "")]
    public void A_text_names_only_its_whole_words(string text, string expected)
    {
        HashSet<string> known = ["INV-1", "INV-10", "1001", "order:1001", "Order 1001"];
        var asked = LineNames.Possible([], text, word => word == "Order").ToHashSet();

        var named =
            LineNames.Named([], text, word => word == "Order", name => known.Contains(name) && asked.Contains(name));

        Assert.Equal(expected, string.Join('|', named));
    }

    private static OpenSides Sides(
        List<Booked> lines, IReadOnlyList<ModelTransaction> transactions, HashSet<long> taken, int tolerance)
    {
        var named = transactions.Where(each => each.Name is not null)
            .ToDictionary(each => each.Name!, each => new[] { each.Id });
        var open = lines.Select((line, place) => new OpenLine(
            place,
            line.Date,
            line.Amount,
            LineNames.Named(line.References, line.Text, _ => false, named.ContainsKey)));
        var unmatched = transactions.Where(each => !taken.Contains(each.Id)).Select(each =>
            new OpenTransaction(each.Id, new Booked(each.Day, 0).Date.ToDateTime(new(23, 59)), each.Amount));
        var signs = transactions.ToDictionary(each => each.Id, each => Math.Sign(each.Amount));
        return new([.. open], [.. unmatched], named, signs, tolerance);
    }
}
