using static SagaLedger.Tests.Reconciliation.Files.BankSamples;

namespace SagaLedger.Tests.Reconciliation.Files;

public class Mt940ReaderTests
{
    private const string Header = "{1:F01BANKDEFFAXXX0000000000}{2:O9401200260331BANKDEFFAXXX}{4:";

    private static readonly string[] March =
    [
        "2026-03-01..2026-03-31 100000>222250 (2)",
        "2026-03-02 123450 [B1|INV-1001] Zoë Müller Café order GUTSCHRIFT",
        "2026-03-04 -1200 [FEE-3] Account fee",
    ];

    [Fact]
    public void Messages_that_intermediate_balances_join_are_one_statement() =>
        Assert.Equal(March, Everything(Read(Mt940)));

    [Theory]
    [InlineData("\n")]
    [InlineData("")]
    public void SWIFT_blocks_are_passed_over_but_must_end(string afterHeader)
    {
        var blocks = Mt940.Replace(":20:", Header + afterHeader + ":20:").Replace("\n-\n", "\n-}{5:{CHK:1}}");

        Assert.Equal(March, Everything(Read(blocks)));
        Assert.Contains("cut short", Refusal(blocks[..blocks.LastIndexOf("0\n-}", StringComparison.Ordinal)]));
    }

    [Theory]
    [InlineData("260302C5,NTRFNONREF", "2026-03-02 500 []")]
    [InlineData("260302DR5,5NTRFINV/7//B 1", "2026-03-02 -550 [INV/7|B 1]")]
    [InlineData("260302RC5,00NRTINONREF", "2026-03-02 -500 []")]
    [InlineData("260302RDR5,00NRTINONREF", "2026-03-02 500 []")]
    [InlineData("260302CD0000005,00S103X", "2026-03-02 500 [X]")]
    [InlineData("2603010302C5,NTRFX\nmore", "2026-03-02 500 [X] more")]
    [InlineData("2512310102C5,NTRFX", "2026-01-02 500 [X]")]
    [InlineData("2601021231C5,NTRFX", "2025-12-31 500 [X]")]
    [InlineData("2602300227C5,NINTX", "2026-02-27 500 [X]")]
    public void An_entry_has_its_booking_date_and_the_banks_sign(string entry, string line) =>
        Assert.Equal([line], Lines(Message($":61:{entry}")));

    [Theory]
    [InlineData("166?20EREF+ORDER-2026-03-02-00000?211?2\n2SVWZ+Thanks", "[ORDER-2026-03-02-000001] Thanks")]
    [InlineData("166?20SVWZ+Invoice for March: INV?21-1001?22and more", "[] Invoice for March: INV-1001 and more")]
    [InlineData("020~00TRANSFER~20INV-1001~32Ada", "[] Ada INV-1001 TRANSFER")]
    [InlineData("/EREF/INV-\n1001//REMI/USTD//Paid in fu\nll/", "[INV-1001] Paid in full")]
    [InlineData("/EREF/NOTPROVIDED/REMI/STRD/CUR/1234567/", "[1234567]")]
    [InlineData("Short\n-lines at 10\n:45:00", "[] Short -lines at 10 :45:00")]
    [InlineData("First\n:86:Second", "[] First Second")]
    public void References_and_words_are_whole_however_they_wrap(string description, string expected) =>
        Assert.Equal([$"2026-03-02 500 {expected}"], Lines(Message($":61:260302C5,NTRFNONREF\n:86:{description}")));

    [Theory]
    [InlineData(65)]
    [InlineData(61)]
    public void A_full_line_of_free_text_runs_into_the_next(int width) => Assert.EndsWith(
        "x INV-1001", Lines(Message($":61:260302C5,NTRFX\n:86:{new string('x', width - 6)} INV-1\n001"))[0]);

    [Fact]
    public void Text_after_the_closing_balance_belongs_to_no_line() =>
        Assert.Equal(["2026-03-02 500 [X]"], Lines(Message(":61:260302C5,NTRFX") + ":86:Our terms have changed\n"));

    [Fact]
    public void A_currency_after_the_account_is_not_part_of_its_name() =>
        Assert.Equal(Iban, Read(Mt940.Replace(Iban, Iban + " EUR"), $"bankAccount={Iban} EUR")[0].BankAccount);

    [Theory]
    [InlineData(":62M:C260302EUR2234,50\n", "", "no closing balance")]
    [InlineData(":62F:", ":62M:", "no :60M: follows")]
    [InlineData(":60M:", ":60F:", "no :60M: follows")]
    [InlineData(":60F:C260228EUR1000,00", ":34F:EUR0,", "MT942")]
    [InlineData(":60F:C260228EUR1000,00\n", "", "no opening balance")]
    [InlineData("260304D12,N", "260304X12,N", "Line 14 of the file: \"260304X12,NCHGNONREF\" is not an entry")]
    [InlineData("260304D", "261304D", "a date that does not exist")]
    [InlineData("NCHGNONREF", "NCHGNONREF\n61:260304D1,NCHG", "no :61: tag")]
    [InlineData("C260331EUR", "C260331CHF", "the currency is \"CHF\"")]
    public void What_breaks_the_format_is_refused(string old, string replacement, string cause) =>
        Assert.Contains(cause, Refusal(Mt940.Replace(old, replacement)));

    [Fact]
    public void Two_at_signs_may_stand_for_each_line_break() =>
        Assert.Equal(March, Everything(Read(Mt940.Replace("\n", "@@"))));

    [Fact]
    public void A_first_opening_balance_may_have_no_date() =>
        Assert.Equal(["2026-03-02..2026-03-31 100000>222250 (2)"], Outlines(Mt940.Replace("C260228", "C000000")));

    [Theory]
    [InlineData("5", "1", 1)]
    [InlineData("5", "2", 1)]
    [InlineData("0", "1", 1)]
    [InlineData("0", "2", 2)]
    public void A_statement_that_comes_twice_counts_once_unless_it_can_follow_itself(
        string closing, string secondNumber, int count)
    {
        var first = ":20:A\n:25:1\n:28C:1\n:60F:C260302EUR0,\n:61:260302C5,NTRFX\n"
            + (closing == "0" ? ":61:260302D5,NTRFY\n" : "") + $":62F:C260302EUR{closing},\n";

        Assert.Equal(count, Read(first + first.Replace(":28C:1", ":28C:" + secondNumber)).Count);
        Assert.Equal(2, Read(first + first.Replace("NTRFX", "NTRFZ")).Count);
    }

    private static string Message(string entries) =>
        $":20:1\n:25:1\n:60F:C251201EUR0,\n{entries}\n:62F:C260331EUR5,\n";
}
