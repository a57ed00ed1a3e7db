using System.Text;
using SagaLedger.Reconciliation.Files;

namespace SagaLedger.Tests.Reconciliation.Files;

/// <summary>A small file of each format, and a short way to write down what a file gives.</summary>
internal static class BankSamples
{
    public const string Iban = "DE02120300000000202051";

    public const string Csv = """
        Date,Amount,Reference,Description,Balance
        2026-03-02,1234.50,INV-1001,"Müller, Zoë",2234.50
        2026-03-04,-12.00,,Account fee,2222.50
        2026-03-15,-2000.25,RENT-03,Rent,222.25

        """;

    public const string Mt940 = $"""
        :20:MARCH
        :25:{Iban}
        :28C:3/1
        :60F:C260228EUR1000,00
        :61:2603020302CR1234,50NTRFNONREF//B1
        :86:166?00GUTSCHRIFT?20EREF+INV-1001?21SVWZ+Café order?32Zoë Müll
        er
        :62M:C260302EUR2234,50
        -
        :20:MARCH
        :25:{Iban}
        :28C:3/2
        :60M:C260302EUR2234,50
        :61:260304D12,NCHGNONREF
        :86:/EREF/FEE-3/REMI/Account fee
        :62F:C260331EUR2222,50
        -

        """;

    public const string Bai2 = """
        01,BANK,SHOP,260303,0600,1,,,2/
        02,SHOP,BANK,1,260302,,EUR,2/
        03,4400123,,010,100000,,,015,222250,,/
        16,142,123450,V,260302,,B1,INV-1001,Café order, Zoë
        88,second line
        16,698,1200,Z,B2,,Account fee
        49,446900,5/
        98,446900,1,7/
        99,446900,1,9/

        """;

    public static readonly string Camt = Document(Statement(
        Balance("PRCD", "1000.00", "2026-02-28"),
        Balance("CLBD", "2222.50", "2026-03-31"),
        Entry("1234.50", "2026-03-02", Details("<Refs><EndToEndId>INV-1001</EndToEndId></Refs>"
            + "<RltdPties><Dbtr><Nm>Zoë Müller</Nm></Dbtr></RltdPties><RmtInf><Ustrd>Café order</Ustrd></RmtInf>")),
        Entry("-12.00", "2026-03-04", "<AddtlNtryInf>Account fee</AddtlNtryInf>")));

    public static string Named(string format) =>
        format switch { "camt" => Camt, "mt940" => Mt940, "bai2" => Bai2, _ => Csv };

    public static string Document(params string[] statements) => $"""
        <?xml version="1.0" encoding="UTF-8"?>
        <Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt>
        {string.Join('\n', statements)}
        </BkToCstmrStmt></Document>

        """;

    public static string Statement(params string[] parts) =>
        $"<Stmt><Id>3</Id><Acct><Id><IBAN>{Iban}</IBAN></Id><Ccy>EUR</Ccy></Acct>\n{string.Join('\n', parts)}</Stmt>";

    public static string Balance(string type, string amount, string day) =>
        $"<Bal><Tp><CdOrPrtry><Cd>{type}</Cd></CdOrPrtry></Tp>{Amount(amount)}<Dt><Dt>{day}</Dt></Dt></Bal>";

    public static string Entry(string amount, string day, string more = "", string status = "BOOK") =>
        $"<Ntry>{Amount(amount)}<Sts>{status}</Sts><BookgDt><Dt>{day}</Dt></BookgDt>{more}</Ntry>";

    public static string Details(params string[] transactions) =>
        $"<NtryDtls>{string.Concat(transactions.Select(details => $"<TxDtls>{details}</TxDtls>"))}</NtryDtls>";

    /// <param name="query">The parameters, as in <c>asset=USD/2&amp;dateOrder=mdy</c>.</param>
    public static IReadOnlyList<FileStatement> Read(byte[] file, string query = "")
    {
        var given = query.Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);

        var asset = given.GetValueOrDefault("asset", "EUR/2");
        return BankFile.Read(file, BankFileOptions.From(asset, given.GetValueOrDefault)).Statements;
    }

    public static IReadOnlyList<FileStatement> Read(string file, string query = "") =>
        Read(Encoding.UTF8.GetBytes(file), query);

    public static string Refusal(string file, string query = "") => Refusal(Encoding.UTF8.GetBytes(file), query);

    public static string Refusal(byte[] file, string query = "") =>
        Assert.Throws<InvalidInputException>(() => Read(file, query)).Message;

    public static string[] Lines(string file, string query = "") =>
        [.. Read(file, query).SelectMany(statement => statement.Lines).Select(Show)];

    public static long[] AmountsOf(string file, string query = "") =>
        [.. Read(file, query).SelectMany(statement => statement.Lines).Select(line => (long)line.Amount)];

    public static string[] Outlines(string file, string query = "") => [.. Read(file, query).Select(Outline)];

    public static string[] Everything(IEnumerable<FileStatement> statements) =>
        [.. statements.SelectMany(statement => statement.Lines.Select(Show).Prepend(Outline(statement)))];

    private static string Outline(FileStatement statement) =>
        $"{statement.From:O}..{statement.LastDay:O} {statement.Opening}>{statement.Closing} ({statement.Lines.Count})";

    private static string Show(FileLine line) =>
        $"{line.Date:O} {line.Amount} [{string.Join('|', line.References)}] {line.Text}".TrimEnd();

    private static string Amount(string amount) =>
        $"""<Amt Ccy="EUR">{amount.TrimStart('-')}</Amt><CdtDbtInd>{(amount[0] == '-' ? "DBIT" : "CRDT")}</CdtDbtInd>""";
}
