using static SagaLedger.Tests.Reconciliation.Files.BankSamples;

namespace SagaLedger.Tests.Reconciliation.Files;

public class CsvStatementReaderTests
{
    private static readonly string[] March =
    [
        "2026-03-02..2026-03-15 100000>22225 (3)",
        "2026-03-02 123450 [INV-1001] Müller, Zoë",
        "2026-03-04 -1200 [] Account fee",
        "2026-03-15 -200025 [RENT-03] Rent",
    ];

    [Theory]
    [InlineData(Csv)]
    [InlineData("""
        Kontoauszug;März 2026
        Datum:;31.03.2026
        ;;;;;
        Wertstellung;Buchungstag;Verwendungszweck;Referenz;Betrag (€);Saldo
        16.03.26;15.03.26;Rent;RENT-03;-2.000,25;222,25
        05.03.26;04.03.26;Account fee;;-12;2.222,50
        03.03.26;02.03.26;Müller, Zoë;INV-1001;1.234,50;2.234,50
        Summe;;;;-777,75;
        """)]
    [InlineData("""
        sep=|
        Date opération|Libellé|Référence|Débit|Crédit|Solde|Devise
        02/03/2026|Müller, Zoë|INV-1001||1 234,50|2 234,50|EUR
        04/03/2026|Account fee||-12,00||2 222,50|EUR
        15/03/2026|Rent|RENT-03|-2 000,25||222,25|EUR
        """)]
    [InlineData("""
        "Datum","Omschrijving","Kenmerk","Af Bij","Bedrag (EUR)","Saldo na mutatie"
        "20260302","Müller, Zoë","INV-1001","Bij","1234,50","2234,50"
        "20260304","Account fee","","Af","12,00","2222,50"
        "20260315","Rent","RENT-03","Af","2000,25","222,25"
        """)]
    [InlineData("Fecha\tConcepto\tReferencia\tImporte\tSaldo\n2 mar 2026\tMüller, Zoë\tINV-1001\t1.234,50 €\t2.234,50 €\n"
        + "4 mar 2026\tAccount fee\t\t12,00-\t2.222,50 €\n15 de marzo de 2026\tRent\tRENT-03\t-2.000,25 €\t222,25 €")]
    [InlineData("""
        Data contabile;Descrizione;Riferimento;Uscite;Entrate;Saldo;Stato
        02-03-2026;Müller, Zoë;INV-1001;0,00;1234,50;2234,50;Contabilizzato
        04-03-2026;Account fee;;12,00;0,00;2222,50;Contabilizzato
        15-03-2026;Rent;RENT-03;2000,25;-;222,25;Contabilizzato
        16-03-2026;Card;;5,00;;;In attesa
        """)]
    [InlineData("""
        Posting Date, Description, Reference, Amount, Running Bal.
        3/1/2026, Beginning balance as of 03/01/2026,,, "1,000.00"
        3/2/2026, "Müller, Zoë", INV-1001, "€1,234.50", "2,234.50"
        Posting Date, Description, Reference, Amount, Running Bal.
        3/4/2026, Account fee,, (12.00),
        3/15/2026 11:45 PM, Rent, RENT-03, "-€2,000.25", 222.25
        Pending, Card,, -5.00,
        Thank you for banking with us
        """)]
    [InlineData("""
        Date,Description,Reference,Amount
        ,Opening balance,,1000.00
        2026-03-02T23:30:00-08:00,"Müller, Zoë",INV-1001,1234.50 CR
        2026-03-04,Account fee,,12.00 DR
        2026-03-15,Rent,RENT-03,2000.25 DR
        2026-03-15,Closing balance,,222.25
        """)]
    public void Every_banks_export_of_a_month_gives_the_same(string file) => Assert.Equal(March, Everything(Read(file)));

    [Theory]
    [InlineData("03/04/2026", "dateOrder=dmy", "2026-04-03")]
    [InlineData("03/04/2026", "dateOrder=mdy", "2026-03-04")]
    [InlineData("26/03/04", "dateOrder=ymd", "2026-03-04")]
    [InlineData("03/04/2026|13/04/2026", "", "2026-04-03")]
    [InlineData("03/04/2026|03/13/2026", "", "2026-03-04")]
    [InlineData("03/04/26|15/04/26", "", "2026-04-03")]
    [InlineData("03/03/2026", "", "2026-03-03")]
    [InlineData("03.04.2026", "", "2026-04-03")]
    [InlineData("Mar 4, 2026", "", "2026-03-04")]
    [InlineData("04-Mar-26", "", "2026-03-04")]
    [InlineData("2026/3/4 09:00", "dateOrder=dmy", "2026-03-04")]
    public void The_order_of_a_date_is_settled_by_the_file_or_the_caller(string dates, string query, string first) =>
        Assert.StartsWith(first, Lines("Date;Amount\n" + dates.Replace("|", ";1\n") + ";1", query)[0]);

    [Theory]
    [InlineData("1,234", "decimalMark=point", 123_400)]
    [InlineData("1,230", "decimalMark=comma", 123)]
    [InlineData("1.234|0,5", "", 123_400)]
    [InlineData("1'234.5", "", 123_450)]
    [InlineData("1\u202F234,50", "", 123_450)]
    [InlineData("1,23,456.00", "", 12_345_600)]
    [InlineData("\u221212.00", "", -1_200)]
    [InlineData("(EUR 12.00)", "", -1_200)]
    [InlineData("+.5", "", 50)]
    [InlineData("1.23450E+03", "", 123_450)]
    public void The_decimal_mark_is_settled_by_the_file_or_the_caller(string amounts, string query, long first) =>
        Assert.Equal(first, AmountsOf("Amount;Date\n" + amounts.Replace("|", ";2026-03-02\n") + ";2026-03-02", query)[0]);

    [Theory]
    [InlineData("Date;Amount|03/04/2026;1", "dateOrder", "dateOrder=dmy", 100)]
    [InlineData("Date;Amount|15/04/26;1", "dateOrder", "dateOrder=dmy", 100)]
    [InlineData("Date;Amount|2026-03-02;1,234", "decimalMark", "decimalMark=point", 123_400)]
    [InlineData("Date;Amount;Net|2026-03-02;2;1", "amountColumn", "amountColumn=net", 100)]
    [InlineData("Date;Amount;Amount|2026-03-02;2;1", "amountColumn", "amountColumn=3", 100)]
    [InlineData("Date;Amount;Debit;Credit|2026-03-02;2;1;", "debitColumn", "debitColumn=Debit", -100)]
    [InlineData("Date;Amount;Fee|2026-03-02;2;1", "amountColumn", "amountColumn=Amount", 200)]
    [InlineData("Date;Amount (cents)|2026-03-02;2", "amountColumn", "amountColumn=Amount (cents)", 200)]
    [InlineData("Date;Datum;Amount|2026-03-02;2026-03-03;2", "dateColumn", "dateColumn=Datum", 200)]
    [InlineData("When;How much|2026-03-02;2", "dateColumn", "dateColumn=When&amountColumn=How much", 200)]
    [InlineData("Date;Debit;Received|2026-03-02;;2", "creditColumn", "creditColumn=Received", 200)]
    [InlineData("Date;Debit;Credit|2026-03-02;-2;|2026-03-03;5;", "debitColumn", "debitColumn=Debit", 200)]
    [InlineData("Date;Amount;D/C|2026-03-02;2;K", "signColumn", "signColumn=none", 200)]
    [InlineData("Date;Amount;D/C|2026-03-02;-2;C", "signColumn", "signColumn=D/C", 200)]
    [InlineData("Date;Amount;Flag|2026-03-02;2;D", "signColumn", "signColumn=Flag", -200)]
    [InlineData("Date;Amount;Type|2026-03-02;2;B|2026-03-02;2;G", "signColumn", "signColumn=none", 200)]
    [InlineData("Date;Amount;Type|2026-03-02;2;Direct debit", "signColumn", "signColumn=none", 200)]
    [InlineData("Date;Amount;Status|2026-03-02;2;Q", "statusColumn", "statusColumn=none", 200)]
    [InlineData("Date;Amount;Balance;Saldo|2026-03-02;2;2;3", "balanceColumn", "balanceColumn=Saldo", 200)]
    [InlineData("Rekening;Date;Amount|1;2026-03-02;2|7;2026-03-02;3", "bankAccount", "bankAccount=7", 300)]
    public void What_is_in_doubt_is_refused_with_the_parameter_that_settles_it(
        string rows, string parameter, string query, long first)
    {
        Assert.Contains(parameter, Refusal(rows.Replace('|', '\n')));
        Assert.Equal(first, AmountsOf(rows.Replace('|', '\n'), query)[0]);
    }

    [Theory]
    [InlineData("Date;Amount;Type|2026-03-02;2;DEBIT|2026-03-02;3;CREDIT")]
    [InlineData("Date;Amount;Flag|2026-03-02;2;S|2026-03-02;3;H")]
    [InlineData("Date;Amount;Type|2026-03-02;-2;Direct debit|2026-03-02;3;Debit card refund")]
    [InlineData("Date;Amount;Dr/Cr|2026-03-02;-2;Dr|2026-03-02;3;Cr")]
    public void A_column_of_debits_and_credits_gives_the_sign_unless_the_amounts_have_it(string rows) =>
        Assert.Equal([-200, 300], AmountsOf(rows.Replace('|', '\n')));

    [Theory]
    [InlineData("02;1;11|02;2;13|02;4;17")]
    [InlineData("02;4;17|02;2;13|02;1;11")]
    [InlineData("03;4;17|02;1;11|02;2;13")]
    [InlineData("03;4;17|02;2;13|02;1;")]
    public void The_running_balance_settles_the_order_of_the_rows(string rows)
    {
        var file = "Date;Amount;Balance\n2026-03-" + rows.Replace("|", "\n2026-03-");

        Assert.Equal([100, 200, 400], AmountsOf(file));
        Assert.EndsWith(" 1000>1700 (3)", Outlines(file)[0]);
    }

    [Theory]
    [InlineData("2026-03-02;1;11|2026-03-03;2;14", " 1000>1400 (2)")]
    [InlineData("2026-03-02;1;11|2026-03-02;-1;10", " > (2)")]
    public void Balances_are_neither_mended_nor_guessed(string rows, string outline) =>
        Assert.EndsWith(outline, Outlines("Date;Amount;Balance\n" + rows.Replace('|', '\n'))[0]);

    [Fact]
    public void A_row_that_its_remark_calls_pending_is_left_out() => Assert.Equal(
        [-100],
        AmountsOf("""
            Buchungstag;Valuta;Betrag;Info
            03.03.26;03.03.26;-2,00;Umsatz vorgemerkt
            02.03.26;02.03.26;-1,00;Umsatz gebucht
            """));

    [Fact]
    public void Text_is_kept_as_it_is_written_and_a_payee_is_no_summary() => Assert.Equal(
        ["2026-03-02 -100 [0012] Total", "2026-03-02 -100 [] =1+1 a 5\" disk", "2026-03-02 -100 [] two lines"],
        Lines(""""
            Date,Amount,Reference,Text
            2026-03-02,-1,="0012",Total
            2026-03-02,-1,NONREF,=1+1 a 5" disk
            2026-03-02,-1,,"two
            lines"
            """"));

    [Theory]
    [InlineData("2026-03-04,", ",", "Line 3 of the file: \"\" in \"Date\" is not a date")]
    [InlineData("2026-03-04,-12.00,,Account fee", ",-12.00,,Total Energies", "is not a date")]
    [InlineData("2026-03-04", "2026-02-30", "is not a date")]
    [InlineData("-12.00", "", "Line 3 of the file: the row has no amount")]
    [InlineData("-12.00", "n/a", "is not an amount")]
    [InlineData("-12.00", "-1.2E+11", "is not an amount")]
    [InlineData("-12.00", "\"-12,00\"", "decimalMark")]
    [InlineData("-12.00", "-12,00", "more cells than the header")]
    [InlineData("-12.00", "-$12.00", "the currency is \"$\"")]
    [InlineData("Amount", "Amount (CHF)", "the currency is \"CHF\"")]
    [InlineData("Description", "Valuta", "the currency is \"Müller, Zoë\"")]
    [InlineData("Reference", "Own account", "Line 3 of the file: the row names no account")]
    [InlineData("Reference", "Currency", "the currency is \"INV-1001\"")]
    [InlineData("Account fee", "\"Account fee", "Line 3 of the file: a quoted cell is not closed")]
    [InlineData("Zoë\"", "Zoë", "Line 2 of the file: a quoted cell is not closed")]
    [InlineData("0.25,RENT-03,Rent,222.25\n", "", "cut short")]
    [InlineData("-15,-2000.25,RENT-03,Rent,222.25\n", "", "is not a date")]
    public void A_row_that_cannot_be_read_is_refused_and_never_dropped(string old, string replacement, string cause) =>
        Assert.Contains(cause, Refusal(Csv.Replace(old, replacement)));

    [Theory]
    [InlineData("textColumn=Memo", "textColumn: the file has no column \"Memo\"")]
    [InlineData("dateOrder=ydm", "dateOrder: must be")]
    [InlineData("decimalMark=x", "decimalMark: must be")]
    [InlineData("amountColumn=Amount&debitColumn=Balance", "amountColumn: cannot be given with")]
    [InlineData("amountColumn=Amount&balanceColumn=Amount", "balanceColumn: names the same column")]
    public void A_parameter_that_cannot_be_followed_is_refused(string query, string refusal) =>
        Assert.StartsWith(refusal, Refusal(Csv, query));
}
