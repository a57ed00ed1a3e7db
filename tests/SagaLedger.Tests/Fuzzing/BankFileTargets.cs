using SagaLedger.Reconciliation.Files;
using SagaLedger.Tests.Reconciliation.Files;

namespace SagaLedger.Tests.Fuzzing;

internal abstract class BankFileTarget : FuzzTarget
{
    public override string? Parse(byte[] input)
    {
        var statements = BankFile.Read(input, new("EUR/2")).Statements;
        Assert.Single(statements.DistinctBy(statement => statement.BankAccount));
        foreach (var statement in statements)
        {
            Assert.True(statement.From <= statement.LastDay && IsStorable(statement.BankAccount ?? "", 100));
            var day = statement.From;
            foreach (var line in statement.Lines)
            {
                Assert.True(day <= line.Date && line.Date <= statement.LastDay);
                Assert.True(IsStorable(line.Text, LineWords.MaxTextLength));
                Assert.True(line.References.All(text => text != "" && IsStorable(text, LineWords.MaxReferenceLength)));
                day = line.Date;
            }
        }

        return null;
    }

    private static bool IsStorable(string text, int length)
    {
        try
        {
            return UserText.Check(text, "text", int.MaxValue).Length <= length;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }
}

internal sealed class CamtTarget : BankFileTarget
{
    public override string[] Samples { get; } =
    [
        BankSamples.Camt,
        BankSamples.Document(
            BankSamples.Statement(BankSamples.Balance("ITBD", "5", "2026-03-02"), BankSamples.Entry("5", "2026-03-02")),
            BankSamples.Statement(
                "<FrToDt><FrDtTm>2026-03-01T00:00:00</FrDtTm><ToDtTm>2026-03-04T23:59:59Z</ToDtTm></FrToDt>",
                BankSamples.Balance("ITBD", "5", "2026-03-02"),
                BankSamples.Balance("CLBD", "-1", "2026-03-04"),
                BankSamples.Entry("-6", "2026-03-04", status: "<Cd>BOOK</Cd>"))),
    ];

    public override string Words =>
        "OPBD PDNG INTM USD &#0; &#xD800; &amp; &x; <![CDATA[ ]]> <!-- --> <Amt/> <Dt/> <Stmt/>";

    public override IEnumerable<string> Costly(int size) =>
    [
        Within(Nest("<a>", "", "</a>", size / 7)),
        Within(Fill("<a/>", size)),
        Within(Fill(n => $"<a{n}/>", size)),
        Within($"<a {Fill(n => $"a{n}='' ", size)}/>"),
        Within($"<a {Fill(n => $"xmlns:a{n}='{n}' ", size)}/>"),
        Within($"<AddtlNtryInf>{Fill("x<!---->", size)}</AddtlNtryInf>"),
        Within($"<AddtlNtryInf>{Fill("&#65;", size)}</AddtlNtryInf>"),
        Within(BankSamples.Details(Fill(n => $"<TxId>{n}</TxId>", size))),
        Within(BankSamples.Details($"<RmtInf>{Fill($"<Ustrd>{new string('x', 140)}</Ustrd>", size)}</RmtInf>")),
        BankSamples.Camt.Replace("12.00", Fill("9", size)),
        BankSamples.Document(Fill(BankSamples.Statement(BankSamples.Balance("ITBD", "1", "2026-03-02")), size)),
        $"<!DOCTYPE a [<!ENTITY e0 'x'>{Fill(n => $"<!ENTITY e{n} '&e{n - 1};&e{n - 1};'>", 2_000)}]><a>&e50;</a>",
    ];

    private static string Within(string xml) =>
        BankSamples.Document(BankSamples.Statement(BankSamples.Entry("1", "2026-03-02", xml)));
}

internal sealed class Mt940Target : BankFileTarget
{
    private const string Opening = ":20:1\n:25:1\n:60F:C260301EUR0,\n";
    private const string Closing = "\n:62F:C260301EUR0,\n";

    public override string[] Samples { get; } =
    [
        BankSamples.Mt940,
        $"{{1:F01BANK}}{{4:\n{Opening}:61:2512310102RD5,N024X//Y\nmore\n:86:Free text EREF+A SVWZ+b\nand on{Closing}-}}",
    ];

    public override string Words => "RC EC ED :34F: :NS: :64: ?60 ~20 0229 0230 /STRD/CUR/ MTLG: USD";

    public override IEnumerable<string> Costly(int size) =>
    [
        Described(Fill("x\n", size)),
        Described(Fill("x\n:86:", size)),
        Described(Fill("x", size)),
        Described(Fill("?20", 60_000)),
        Described(Fill("/EREF", 60_000)),
        Described(Fill("EREF+", 60_000)),
        Described(Fill(" ", size) + ":"),
        $"{Opening}:61:260301C{Fill("9", size)},NTRF{Closing}",
        $"{Opening}:61:260301C1,NTRF\n{Fill("-", size)}{Closing}",
        Opening + Fill(":61:260301C1,NTRF\n", size) + Closing,
        Opening + Fill(":62M:C260301EUR0,\n:60M:C260301EUR0,\n", size) + Closing,
        Fill(n => $":25:{n}\n:60F:C260301EUR0,{Closing}", size),
    ];

    private static string Described(string text) => $"{Opening}:61:260301C1,NTRF\n:86:{text}{Closing}";
}

internal sealed class Bai2Target : BankFileTarget
{
    public override string[] Samples { get; } =
    [
        BankSamples.Bai2,
        Account("88,100,0,1,S,0,0,0,015,0,,/\n16,195,0,D,2,0,0,1,0,B/\n88,C,Text\n16,890,,,,,Notice"),
    ];

    public override string Words => "JPY KWD 720 799 960 999";

    public override IEnumerable<string> Costly(int size) =>
    [
        Account("16,195,0,,,,\n" + Fill("88,x\n", size)),
        Account(Fill("88,\n", size)),
        Account("88," + Fill(",", size)),
        Account("88," + Fill("100,0,,D,999,", size)),
        Account("88," + Fill(",", size / 2) + Fill(" ", size / 2)),
        Account("16,195,0,D,2147483647,1,1/"),
        Account($"16,195,{Fill("9", size)}/"),
        Account(Fill("16,195,0/\n", size)),
        Account(Fill(n => $"49,0,2/\n03,{n}/\n", size)),
    ];

    private static string Account(string records) =>
        $"01,B,S,260303,0600,1,80,,2/\n02,S,B,1,260302,,EUR,2/\n03,1,/\n{records}\n49,0,3/\n98,0,1,5/\n99,0,1,7/";
}

internal sealed class CsvTarget : BankFileTarget
{
    public override string[] Samples { get; } =
    [
        BankSamples.Csv,
        """
        sep=;
        Kontoauszug
        Buchungstag;Wertstellung;Verwendungszweck;Soll;Haben;Saldo (EUR);Status
        15.03.26;16.03.26;"Rent; March";2.000,25;;-765,75;gebucht
        2 März 2026;;Order;;1 234,50 €;1.234,50;gebucht
        ;;Anfangssaldo;;;0,00;
        Summe;;;2.000,25;1.234,50;;
        """,
        "Date\tAmount\tType\tCurrency\n03/14/2026 9:00\t5.00\tDebit\tEUR\n03/02/2026\t1,200.00\tCredit\tEUR\n",
    ];

    public override string Words => "D/C Fee Rekening Pending Total DR (1.5) 1.500E+01 20260302 Mar ,000 =\"1\" | £";

    public override IEnumerable<string> Costly(int size) =>
    [
        "Date,Amount\n" + Fill(",", size),
        "Date,Amount\n" + Fill(",\n", size),
        "Date,Amount\n" + Fill("a\n", size),
        "Date,Amount\n" + Fill("\"\n\",", size),
        "Date,Amount\n2026-03-02," + Fill("9", size),
        "Date,Amount\n2026-03-02,1,\"" + Fill("\"\"", size),
        "Date,Amount\n" + Fill($"2026-03-02,{Fill("1 ", 98)}x\n", size),
        "Date,Amount\n" + Fill($"2026-03-02,{Fill("EUR-", 96)}1\n", size),
        "Date,Amount,Balance\n" + Fill(n => $"{(n % 12) + 1}/{(n % 11) + 1}/{(n % 299) + 1900},1,{n % 7}\n", size),
        $"Date,Amount{Fill(",Type", 1_250)}\n" + Fill($"2026-03-02,1{Fill(",a", 500)}\n", size),
        "Rekening,Date,Amount\n" + Fill(n => $"{n},2026-03-02,1\n", size),
        Fill(Fill("a (b) ;", 1_700) + "\n", size),
    ];
}
