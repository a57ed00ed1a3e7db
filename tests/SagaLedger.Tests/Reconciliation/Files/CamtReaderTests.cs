using System.Text.RegularExpressions;
using static SagaLedger.Tests.Reconciliation.Files.BankSamples;

namespace SagaLedger.Tests.Reconciliation.Files;

public class CamtReaderTests
{
    private static readonly string[] March =
    [
        "2026-03-01..2026-03-31 100000>222250 (2)",
        "2026-03-02 123450 [INV-1001] Zoë Müller Café order",
        "2026-03-04 -1200 [] Account fee",
    ];

    [Fact]
    public void A_statement_gives_its_days_balances_and_lines() => Assert.Equal(March, Everything(Read(Camt)));

    [Theory]
    [InlineData("<Sts>BOOK</Sts>", "<Sts>\n<Cd>BOOK</Cd>\n</Sts>")]
    [InlineData("<Dbtr>(.*?)</Dbtr>", "<Dbtr><Pty>$1</Pty></Dbtr>")]
    [InlineData("PRCD", "OPBD")]
    [InlineData("<Dt>([0-9-]+)</Dt>", "<DtTm>$1T23:30:00-08:00</DtTm>")]
    [InlineData("<Dt>([0-9-]+)</Dt>", "<Dt>$1+14:00</Dt>")]
    [InlineData("BookgDt", "ValDt")]
    [InlineData("</BookgDt>", "</BookgDt><ValDt><Dt>2026-04-09</Dt></ValDt>")]
    [InlineData("<Sts>", "<RvslInd>true</RvslInd><Sts>")]
    [InlineData("(?s)<Document.*", "<Envelope><AppHdr><Id>1</Id></AppHdr>$0</Envelope>")]
    [InlineData("<Document", "<AppHdr><Id>1</Id></AppHdr><Document")]
    [InlineData("Café order", "Café<!-- split --> <![CDATA[order]]>")]
    [InlineData("<Refs>", "<Refs><InstrId>NOTPROVIDED</InstrId>")]
    public void Versions_and_banks_write_the_same_statement_in_other_ways(string pattern, string replacement)
    {
        var changed = Regex.Replace(Camt, pattern, replacement);

        Assert.NotEqual(Camt, changed);
        Assert.Equal(March, Everything(Read(changed)));
    }

    [Fact]
    public void A_stated_period_gives_the_first_day_and_a_copy_counts_once()
    {
        var statement = Statement(
            "<FrToDt><FrDtTm>2026-03-01T00:00:00</FrDtTm><ToDtTm>2026-03-31T23:59:59</ToDtTm></FrToDt>",
            Balance("OPBD", "0", "2026-03-01"),
            Balance("CLBD", "5", "2026-03-31"),
            Entry("5", "2026-03-05"));

        Assert.Equal(["2026-03-01..2026-03-31 0>500 (1)"], Outlines(Document(statement, statement)));
    }

    [Fact]
    public void A_namespace_prefix_changes_nothing()
    {
        var prefixed = Camt.Replace("<", "<c:").Replace("<c:/", "</c:").Replace("<c:?", "<?").Replace("xmlns", "xmlns:c");

        Assert.Equal(March, Everything(Read(prefixed)));
    }

    [Fact]
    public void A_batch_is_one_line_with_the_references_of_its_parts()
    {
        var batch = Entry("-30.00", "2026-03-02", "<AcctSvcrRef>B7</AcctSvcrRef>" + Details(
            """<Refs><EndToEndId>PAY-1</EndToEndId></Refs><Amt Ccy="USD">10.00</Amt><CdtDbtInd>CRDT</CdtDbtInd>""",
            "<RmtInf><Strd><CdtrRefInf><Tp><Cd>SCOR</Cd></Tp><Ref>RF18539007547034</Ref></CdtrRefInf></Strd></RmtInf>"));

        Assert.Equal(["2026-03-02 -3000 [B7|PAY-1|RF18539007547034]"], Lines(Document(Statement(batch))));
    }

    [Fact]
    public void A_word_that_is_split_between_two_full_elements_is_joined()
    {
        var text = $"<RmtInf><Ustrd>{new string('x', 134)} INV-1</Ustrd><Ustrd>001</Ustrd><Ustrd>ok</Ustrd></RmtInf>";

        Assert.EndsWith("x INV-1001 ok", Lines(Document(Statement(Entry("1", "2026-03-02", Details(text)))))[0]);
    }

    [Fact]
    public void Entries_that_are_not_booked_are_left_out() => Assert.Equal(
        [400],
        AmountsOf(Document(Statement(
            Entry("1", "2026-03-02", status: "PDNG"),
            Entry("2", "2026-03-02", status: "<Cd>INFO</Cd>"),
            Entry("3", "2026-03-02", status: "FUTR"),
            Entry("4", "2026-03-02")))));

    [Fact]
    public void Pages_that_interim_balances_join_are_one_statement()
    {
        string[] pages =
        [
            Statement(Balance("OPBD", "-5", "2026-03-02"), Balance("ITBD", "5", "2026-03-02"), Entry("10", "2026-03-02")),
            Statement(Balance("ITBD", "5", "2026-03-02"), Balance("ITBD", "7", "2026-03-03"), Entry("2", "2026-03-03")),
            Statement(Balance("ITBD", "7", "2026-03-03"), Balance("CLBD", "8", "2026-03-04"), Entry("1", "2026-03-04")),
        ];

        Assert.Equal(["2026-03-02..2026-03-04 -500>800 (3)"], Outlines(Document(pages)));
        Assert.Equal(["2026-03-03..2026-03-03 500>700 (1)"], Outlines(Document(pages[1])));
    }

    [Fact]
    public void Statements_come_oldest_first_and_may_be_empty_or_have_no_balance() => Assert.Equal(
        ["2026-03-01..2026-03-01 500>500 (0)", "2026-03-02..2026-03-05 > (2)"],
        Outlines(Document(
            Statement(Entry("1", "2026-03-05"), Entry("2", "2026-03-02")),
            Statement(
                Balance("PRCD", "5", "2026-02-28"), Balance("CLBD", "5", "2026-03-01"),
                Balance("CLAV", "9", "2026-03-02")))));

    [Theory]
    [InlineData("BkToCstmrStmt", "BkToCstmrAcctRpt", "camt.052")]
    [InlineData("BkToCstmrStmt", "BkToCstmrDbtCdtNtfctn", "camt.054")]
    [InlineData("<Document", "<!DOCTYPE d [<!ENTITY e \"text\">]><Document", "DOCTYPE")]
    [InlineData("<CdtDbtInd>DBIT</CdtDbtInd>", "", "Line 7 of the file: Ntry has no CdtDbtInd")]
    [InlineData(">12.00<", ">-12.00<", "is not an amount")]
    [InlineData(">12.00<", ">12,00<", "is not an amount")]
    [InlineData(">12.00<", ">12.00</Amt><Amt>13.00<", "Amt is given twice")]
    [InlineData("EUR\">12.00", "CHF\">12.00", "the currency is \"CHF\"")]
    [InlineData("2026-03-04", "2026-02-30", "is not a date")]
    [InlineData("<Sts>BOOK", "<Sts>HELD", "the status \"HELD\"")]
    public void What_breaks_the_format_is_refused(string old, string replacement, string cause) =>
        Assert.Contains(cause, Refusal(Camt.Replace(old, replacement)));
}
