using SagaLedger.Reconciliation.Files;
using SagaLedger.Reconciliation.Statements;

namespace SagaLedger.Tests.Reconciliation.Statements;

public class RepeatedLinesTests
{
    private static readonly Booked Fee = new(5, -500, "Fee");

    private readonly List<Sighting> stored = [];
    private readonly Dictionary<long, Sighting> lines = [];
    private long statements;

    [Fact]
    public void Two_alike_lines_of_one_file_are_two_and_come_again_as_two()
    {
        Assert.Equal(2, Store("CSV", opening: null, Fee, Fee));
        Assert.Equal(0, Store("CSV", opening: null, Fee, Fee));
        Assert.Equal(1, Store("MT940", opening: 9_000, Fee, Fee, Fee));
    }

    [Theory]
    [InlineData(0, 1, 2)]
    [InlineData(2, 0, 1)]
    public void Statements_of_one_day_with_an_alike_line_are_told_apart_by_their_balances(params int[] order)
    {
        Assert.All(order, place => Assert.Equal(1, Store("MT940", 9_000 - (500 * place), Fee)));

        Assert.Equal(0, Store("camt.053", 9_000, Fee, Fee, Fee));
    }

    [Fact]
    public void A_balance_that_returns_to_an_earlier_one_does_not_hide_the_next_statements_line()
    {
        Store("MT940", 0, new(5, 100), new(5, -100), new(5, 50));

        Assert.Equal(2, Store("MT940", 50, new(5, -50), new(5, 100)));
    }

    [Fact]
    public void Without_balances_a_day_that_is_cut_is_told_apart_by_its_words()
    {
        Store("CSV", null, new(4, 1), new(5, 350, "Coffee shop A"), new(5, 700, "Books"));

        Assert.Equal(2, Store("CSV", null, new(5, 700, "Books", "R1"), new(5, 350, "Coffee shop B"), new(6, 1)));
    }

    [Fact]
    public void A_line_that_another_format_has_too_is_still_told_apart_by_its_words()
    {
        Store("CSV", null, new Booked(5, 350, "Coffee shop A"));
        Store("MT940", 0, new Booked(5, 350, "KARTE"));

        Assert.Equal(1, Store("CSV", null, new Booked(5, 350, "Coffee shop B")));
    }

    [Fact]
    public void Another_format_may_word_and_order_a_day_as_it_likes()
    {
        Store("camt.053", 0, new(5, 100, "Ada", "E2E-1"), new(5, 200, "Bo", "E2E-2"));

        Assert.Equal(0, Store("MT940", 0, new(5, 200, "GUTSCHRIFT", "77"), new(5, 100, "GUTSCHRIFT", "78")));
        Assert.Equal(0, Store("CSV", null, new(5, 200, "Transfer in"), new(5, 100, "Transfer in")));
    }

    [Fact]
    public void Of_two_lines_with_one_amount_the_one_that_is_new_is_the_one_that_is_added()
    {
        Store("MT940", 0, new Booked(5, 100, "GUTSCHRIFT", "INV-2"));

        Store("CSV", null, new(5, 100, "Paid INV-1"), new(5, 100, "Paid INV-2"));

        Assert.Equal(["GUTSCHRIFT", "Paid INV-1"], lines.Values.Select(seen => seen.Line.Text));
    }

    [Fact]
    public void A_hundred_thousand_alike_lines_are_found_again_in_another_format()
    {
        var day = Enumerable.Repeat(Fee, 100_000).ToArray();
        Store("CSV", null, day);

        Assert.Equal(1, Store("MT940", 0, [.. day.Append(Fee).Select(line => line with { Text = "ENTGELT" })]));
    }

    [Fact]
    public void Thousands_of_statements_of_one_day_are_not_each_compared_with_the_others()
    {
        FileStatement[] Day(int start) =>
            [.. Enumerable.Range(start, 20_000).Select(n => StatementOf(-500L * n, [Fee]))];
        Store("MT940", Day(0));

        Assert.Equal(10_000, Store("MT940", Day(10_000)));
    }

    // Each file is any stretch of the bank's true lines, so its first and its last day are often cut part-way.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Overlapping_files_store_each_of_the_banks_lines_once(bool hasBalances)
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var (random, test) = (new Random(seed), new RepeatedLinesTests());

            // With balances, lines may be alike in everything. Without, only a reference can tell them apart.
            var truth = Enumerable.Range(0, 40).Select(_ => random.Next(1, 7)).Order()
                .Select((day, n) => new Booked(day, 100 * random.Next(1, 4), "Paid", hasBalances ? null : $"R{n}"))
                .ToArray();
            HashSet<int> seen = [];
            for (var files = 0; files < 6; files++)
            {
                var start = random.Next(truth.Length);
                var end = random.Next(start, truth.Length) + 1;
                var format = hasBalances && random.Next(2) == 0 ? "MT940" : "CSV";
                var opening = hasBalances ? truth[..start].Sum(line => line.Amount) : (long?)null;

                var added =
                    test.Store(format, opening, [.. truth[start..end].Select(line => line with { Text = format })]);

                Assert.Equal((seed, Enumerable.Range(start, end - start).Count(seen.Add)), (seed, added));
            }
        }
    }

    private static FileStatement StatementOf(long? opening, Booked[] booked) => new(
        BankAccount: null,
        booked[0].Date,
        booked[^1].Date,
        opening,
        opening + booked.Sum(line => line.Amount),
        [.. booked.Select(line => new FileLine(line.Date, line.Amount, line.References, line.Text))]);

    private int Store(string format, long? opening, params Booked[] booked) =>
        Store(format, [StatementOf(opening, booked)]);

    /// <returns>How many lines are added.</returns>
    private int Store(string format, FileStatement[] file)
    {
        var incoming =
            file.SelectMany(each => Sighting.In(StatementHead.Of(each, ++statements), each.Lines, format)).ToList();
        var twins = RepeatedLines.Find(incoming, stored, taken: []);
        foreach (var seen in incoming)
        {
            if (!twins.TryGetValue((seen.Statement.Id, seen.Place), out var id))
                lines[id = lines.Count + 1] = seen;
            stored.Add(seen with { LineId = id });
        }

        return incoming.Count - twins.Count;
    }
}
