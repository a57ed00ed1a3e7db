using SagaLedger.WebConsole;

namespace SagaLedger.Tests.WebConsole;

public class DisplayTests
{
    [Theory]
    [InlineData("123456", "USD/2", "1,234.56 USD/2")]
    [InlineData("-5", "USD/2", "-0.05 USD/2")]
    [InlineData("1000", "JPY", "1,000 JPY")]
    [InlineData("1000000000000000000000001", "ETH/18", "1,000,000.000000000000000001 ETH/18")]
    public void Amounts_read_as_people_write_them(string units, string asset, string shown) =>
        Assert.Equal(shown, Display.Money(new(System.Numerics.BigInteger.Parse(units, provider: null)), new(asset)));

    [Theory]
    [InlineData("1,50")]
    [InlineData("1.505")]
    [InlineData("-1")]
    [InlineData("")]
    public void An_amount_that_could_be_misread_is_refused(string typed) =>
        Assert.Throws<InvalidInputException>(() => Display.ParseNumber(typed, new(Usd), "amount"));

    [Theory]
    [InlineData(
        "Account a:1 has 500 USD/2 available and would end at -100, below its floor of 0.",
        "Account a:1 has 5.00 USD/2 available and would end at -1.00 USD/2, below its floor of 0.00 USD/2.")]
    [InlineData(
        "Account 7 has 5 EUR/1 available and 20 held.", "Account 7 has 0.5 EUR/1 available and 2.0 EUR/1 held.")]
    [InlineData("amounts[0] is 4501, but 4500 is held.", "Amount 1 is 45.01 USD/2, but 45.00 USD/2 is held.")]
    [InlineData(
        "insufficient funds: USD/2 900 is needed, and USD/2 5 is available",
        "insufficient funds: 9.00 USD/2 is needed, and 0.05 USD/2 is available")]
    [InlineData(
        "conditions[0]: the ledger balance of a would be 7 USD/2, above the maximum of 5.",
        "conditions[0]: the ledger balance of a would be 0.07 USD/2, above the maximum of 0.05 USD/2.")]
    [InlineData("Account a is at version 3, but 2 was expected.", "Account a is at version 3, but 2 was expected.")]
    public void The_ledgers_messages_are_shown_in_major_units(string message, string shown) =>
        Assert.Equal(shown, MajorUnits.In(message, [new(new("a"), new("b"), new(Usd), 1)]));
}
