using static SagaLedger.Tests.Reconciliation.Files.BankSamples;

namespace SagaLedger.Tests.Reconciliation.Files;

public class Bai2ReaderTests
{
    [Fact]
    public void An_account_of_a_group_is_the_statement_of_that_day() => Assert.Equal(
        [
            "2026-03-02..2026-03-02 100000>222250 (2)",
            "2026-03-02 123450 [B1|INV-1001] Café order, Zoë second line",
            "2026-03-02 -1200 [B2] Account fee",
        ],
        Everything(Read(Bai2)));

    [Theory]
    [InlineData("16,195,500,,B,C,Text/", "500 [B|C] Text")]
    [InlineData("16,495,500,S,100,200,200,B,C,a, b/c", "-500 [B|C] a, b/c")]
    [InlineData("16,195,500,D,2,0,100,1,400,B,C/", "500 [B|C]")]
    [InlineData("16,195,500,V,260303,1200/\n88,B,INV/2026/1,\n88,Text, more", "500 [B|INV/2026/1] Text, more")]
    [InlineData("16,930,+000500,0,,,/\n88,One/\n88,Two", "500 [] One Two")]
    [InlineData("16,975,500/", "-500 []")]
    [InlineData("16,195,500,,,,Typed\nover lines\n16,890,,,,,Notice", "500 [] Typed over lines")]
    public void A_detail_is_read_through_its_funds_type_and_continuations(string detail, string line) =>
        Assert.Equal([$"2026-03-02 {line}"], Lines(FileOf("EUR", detail)));

    [Fact]
    public void A_full_line_runs_into_its_continuation() =>
        Assert.EndsWith("x INV-1001", Lines(FileOf("EUR", $"16,195,500,,,,{new string('x', 60)} INV-1\n88,001"))[0]);

    [Theory]
    [InlineData("JPY", "JPY", 500)]
    [InlineData("JPY", "JPY/2", 50_000)]
    [InlineData("KWD", "KWD/3", 500)]
    [InlineData("", "USD/2", 500)]
    public void The_currency_says_where_the_decimal_point_is(string currency, string asset, long amount) =>
        Assert.Equal([amount], AmountsOf(FileOf(currency, "16,195,500/"), $"asset={asset}"));

    [Fact]
    public void Balances_may_be_negative_and_on_a_continuation_and_need_not_add_up() => Assert.Equal(
        ["2026-03-02..2026-03-02 -100>600 (0)"], Outlines(FileOf("EUR", "88,010,-100,,,/\n88,015,600,,/")));

    [Theory]
    [InlineData("16,698,1200,Z,B2,,Account fee\n", "", "is 446900, but the amounts add up to 445700")]
    [InlineData("98,446900", "98,446901", "control total of the 98 record")]
    [InlineData("99,446900,1", "99,446900,2", "counts 2 parts")]
    [InlineData("49,446900,5/\n", "", "Line 7 of the file: a 98 record stands where")]
    [InlineData("99,446900,1,9/\n", "", "cut short")]
    [InlineData("BANK,1,", "BANK,2,", "a deletion")]
    [InlineData("BANK,1,", "BANK,4,", "a test")]
    [InlineData("16,698", "16,015", "neither a credit nor a debit")]
    [InlineData(",1200,", ",12.00,", "not an amount in digits")]
    [InlineData(",1200,", ",-1200,", "an amount with no sign")]
    [InlineData(",Z,", ",Q,", "not a funds type")]
    public void What_breaks_the_format_is_refused(string old, string replacement, string cause) =>
        Assert.Contains(cause, Refusal(Bai2.Replace(old, replacement)));

    private static string FileOf(string currency, string records) =>
        $"01,B,S,260303,0600,1,,,2/\n02,S,B,1,260302,,{currency},2/\n03,1,/\n{records}\n"
        + "49,500,3/\n98,500,1,5/\n99,500,1,7/";
}
