namespace SagaLedger.Tests.Docs;

public class TrialBalancePageTests
{
    [Fact]
    public async Task The_example_prints_what_the_page_says()
    {
        using var manual = new ManualTests();
        await manual.Examples_print_what_the_page_says("docs/trial-balance.md");
    }
}
