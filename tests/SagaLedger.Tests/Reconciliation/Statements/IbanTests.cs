using SagaLedger.Reconciliation.Statements;

namespace SagaLedger.Tests.Reconciliation.Statements;

public class IbanTests
{
    [Theory]
    [InlineData("NL91ABNA0417164300", true)]
    [InlineData("nl91 abna 0417 1643 00 EUR", true)]
    [InlineData("ABNANL2A/NL91ABNA0417164300", true)]
    [InlineData("NL92ABNA0417164300", false)]
    [InlineData("de89 3704 0044 0532 0130 00", false)]
    [InlineData("DE89370400440532013000EUR", false)]
    [InlineData("37040044/0532013000", false)]
    [InlineData("EUR", false)]
    public void Only_two_valid_ibans_can_be_known_to_differ(string name, bool differs) =>
        Assert.Equal(differs, Iban.AreDifferent("DE89370400440532013000", name));
}
