using System.Globalization;
using System.Numerics;
using System.Text.Json;
using SagaLedger.Client;

namespace SagaLedger.Tests.ClientPackage;

public class MoneyTests
{
    [Fact]
    public void It_is_exact_from_and_to_a_decimal_and_rounds_only_when_asked()
    {
        Assert.Equal((1299, 12.99m), ((int)Dollars(12.990m).MinorUnits, Dollars(12.99m).ToDecimal()));
        Assert.Throws<ArgumentException>(() => Dollars(12.999m));
        Assert.Throws<ArgumentException>(() => Money.Of(0.5m, "JPY"));
        Assert.Throws<ArgumentException>(() => Money.Of(1, "usd"));
        Assert.Equal(decimal.MaxValue, Money.Of(decimal.MaxValue, "ETH/18").ToDecimal());
        Assert.Throws<OverflowException>(() => Money.OfMinorUnits(BigInteger.Pow(10, 30) + 1, "ETH/18").ToDecimal());
        Assert.Throws<OverflowException>(() => Money.OfMinorUnits(1, "DUST/40").ToDecimal());
    }

    [Fact]
    public void Rounding_agrees_with_the_decimal_type_in_every_mode()
    {
        foreach (var mode in Enum.GetValues<MidpointRounding>())
        {
            for (var amount = -0.04m; amount < 0.04m; amount += 0.001m)
                Assert.Equal(Math.Round(amount, 2, mode), Money.Of(amount, Usd, mode).ToDecimal());
        }
    }

    [Fact]
    public void Amounts_of_different_assets_do_not_mix()
    {
        Assert.Equal(Dollars(7), Dollars(5) + (3 * Dollars(1)) - Dollars(1));
        Assert.True(Dollars(1) < Dollars(1.01m));
        Assert.NotEqual(Money.OfMinorUnits(1, "USD/3"), Money.OfMinorUnits(1, Usd));
        Assert.Throws<InvalidOperationException>(() => Dollars(1) + Money.Of(1, "EUR/2"));
        Assert.Throws<InvalidOperationException>(() => Dollars(1) < Money.Of(1, "USD/3"));
    }

    [Fact]
    public void The_parts_of_a_split_add_up_and_each_is_within_a_minor_unit_of_its_share()
    {
        var random = new Random(3);
        for (var round = 0; round < 500; round++)
        {
            var whole = Money.OfMinorUnits(random.Next(-10_000, 10_000), Usd);
            int[] weights = [.. Enumerable.Range(0, random.Next(6)).Select(_ => random.Next(5)), random.Next(1, 100)];

            var parts = whole.Split(weights);

            Assert.Equal(whole, parts.Aggregate((sum, part) => sum + part));
            Assert.All(parts.Zip(weights), part => Assert.InRange(
                (part.First.MinorUnits * weights.Sum()) - (whole.MinorUnits * part.Second),
                1 - weights.Sum(),
                weights.Sum() - 1));
        }

        Assert.Equal([Dollars(0.34m), Dollars(0.33m), Dollars(0.33m)], Dollars(1).SplitEvenly(3));
        Assert.Throws<ArgumentException>(() => Dollars(1).Split(0, 0));
    }

    [Theory]
    [InlineData("12.99 USD/2", 1299)]
    [InlineData("-0.05 USD/2", -5)]
    [InlineData("300 JPY", 300)]
    public void Text_goes_there_and_back(string text, int minorUnits) =>
        Assert.Equal((minorUnits, text), ((int)Money.Parse(text).MinorUnits, Money.Parse(text).ToString()));

    [Theory]
    [InlineData("12.999 USD/2")]
    [InlineData("12,99 USD/2")]
    [InlineData("12.99 USD")]
    [InlineData("12.99")]
    [InlineData("1 USD/999999")]
    public void Doubtful_text_is_refused(string text) => Assert.Throws<FormatException>(() => Money.Parse(text));

    [Fact]
    public void It_is_right_in_anyones_json()
    {
        const string json = """{"Price":{"asset":"USD/2","amount":1299}}""";

        Assert.Equal(json, JsonSerializer.Serialize(new Product(Dollars(12.99m))));
        Assert.Equal(Dollars(12.99m), JsonSerializer.Deserialize<Product>(json)!.Price);
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Money>("""{"asset":"USD/2","amount":12.99}"""));
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Money>("""{"asset":"USD/2"}"""));
        Assert.Equal("-1,299.50 USD", Dollars(-1299.5m).ToDisplayString(CultureInfo.InvariantCulture));
    }

    private static Money Dollars(decimal amount) => Money.Of(amount, Usd);

    private sealed record Product(Money Price);
}
