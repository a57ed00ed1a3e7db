using SagaLedger.Cli;

namespace SagaLedger.Tests.Cli;

public class SecretsTests
{
    [Theory]
    [InlineData("hunter2:write", "***:write")]
    [InlineData("it's two words:read name=a ledger=eu", "***:read name=a ledger=eu")]
    [InlineData("aHVudGVyMg==:write", "***:write")]
    [InlineData("--api-key=one:read name=a,\nt w o:write", "--api-key=***:write")]
    [InlineData("postgresql://app:hunter2@db/ledger", "postgresql://***@db/ledger")]
    [InlineData("ledger=eu", "ledger=eu")]
    public void What_the_parser_repeats_shows_no_part_of_a_key(string argument, string shown) =>
        Assert.Equal($"Unrecognized argument '{shown}'.", Secrets.Hide($"Unrecognized argument '{argument}'."));
}
