using SagaLedger.WebConsole;

namespace SagaLedger.Tests.WebConsole;

public class DisplayTests
{
    [Theory]
    [InlineData("123456", "USD/2", "1,234.56 USD")]
    [InlineData("-5", "USD/2", "-0.05 USD")]
    [InlineData("1000", "JPY", "1,000 JPY")]
    [InlineData("1000000000000000000000001", "ETH/18", "1,000,000.000000000000000001 ETH")]
    public void Amounts_read_as_people_write_them(string units, string asset, string shown) =>
        Assert.Equal(shown, Display.Money(new(System.Numerics.BigInteger.Parse(units, provider: null)), new(asset)));

    [Theory]
    [InlineData("1,50")]
    [InlineData("1.505")]
    [InlineData("-1")]
    [InlineData("")]
    public void An_amount_that_could_be_misread_is_refused(string typed) =>
        Assert.Throws<InvalidInputException>(() => Display.ParseNumber(typed, new(Usd), "amount"));
}
