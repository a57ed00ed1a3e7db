using static SagaLedger.Tests.Reconciliation.Files.BankSamples;

namespace SagaLedger.Tests.Reconciliation.Files;

/// <summary>Rows whose meaning shows only among the others. A bar ends a row, and @ stands for the month.</summary>
public class CsvEvidenceTests
{
    private const string Plain = "Date,Text,Amount|";
    private const string Running = "Date,Text,Amount,Balance|";
    private const string WithStatus = "Date,Status,Amount,Balance|";
    private const string WithFee = "Date,Amount,Fee,Balance|";
    private const string TwoSided = "Date,Text,Debit,Credit,Balance|";

    [Theory]
    [InlineData("Omschrijving-1,Omschrijving-2,Omschrijving-3", "", "[] a b c")]
    [InlineData("Partner Name,Account Name,Notes and #tags", "", "[] a c")]
    [InlineData("Zahlungsempfänger*in,Payee IBAN,Description 2", "", "[] c a")]
    [InlineData("Check or Slip #,Cheque No.,Checked", "", "[a|b]")]
    [InlineData("X,Y,Z", "textColumn=Z, X&referenceColumn=4,Z", "[b|c] c a")]
    [InlineData("\"X, Y\",X,Y", "textColumn=X, Y", "[] a")]
    public void Every_column_of_names_and_references_reaches_the_line(string headers, string query, string words) =>
        Assert.Equal([$"2026-03-02 100 {words}"], Lines(Rows($"Date,Amount,{headers}|@02,1,a,b,c"), query));

    [Fact]
    public void A_reference_of_several_words_is_text_too() => Assert.Equal(
        ["2026-03-02 100 [for INV-1] Ada for INV-1"], Lines(Rows("Date,Amount,Reference,Name|@02,1,for INV-1,Ada")));

    [Theory]
    [InlineData(Running + "@02,a,-6,4|@03,b,-1,3|@31,Total,-7,", "10>3: -6 -1")]
    [InlineData(Running + "@01,a,-6,4|@01,b,-1,3|@01,Total,-7,3|@03,c,-1,2", "10>2: -6 -1 -1")]
    [InlineData(Running + "@02,a,-6,14|@03,b,-1,13|@31,Total,-7,6", "20>6: -6 -1 -7")]
    [InlineData(Running + "@02,a,-6,4|@03,Opening balance,2,6", "10>6: -6 2")]
    [InlineData(Plain + "@02,a,-6|@03,b,-5|@31,Total,-11", ">: -6 -5")]
    [InlineData(Plain + "@31,Total,-11|@03,b,-5|@02,a,-6", ">: -6 -5")]
    [InlineData(Plain + "@02,a,-6|@03,TOTAL,-5", ">: -6 -5")]
    [InlineData(Plain + "@02,a,-6|@03,Closing balance of loan 7,-5|@04,b,1", ">: -6 -5 1")]
    [InlineData(Plain + "@02,a,-6|@31,Closing Balance as of 31/03/2026,3", ">3: -6")]
    [InlineData(Plain + "@01,Opening balance,9|@02,a,-6", "9>: -6")]
    [InlineData(Plain + "@02,a,-6|@01,Anfangssaldo,9|@31,Endsaldo,4", "9>4: -6")]
    [InlineData(Plain + "@02,Closing balance,3|@02,a,-6|@02,Opening balance,9", "9>3: -6")]
    [InlineData(Plain + "@01,Opening balance,9|@02,a,-6|@03,Opening balance,3|@04,b,1", "9>: -6 1")]
    [InlineData(Plain + "@02,a,-6|,Carried forward,3|,Brought forward,3|@04,b,1", ">: -6 1")]
    [InlineData(TwoSided + "@02,a,6,,4|@03,b,,1,5|@31,Totals,6,1,", "10>5: -6 1")]
    public void A_summary_is_no_line_and_gives_only_the_balance_that_it_states(string rows, string figures) =>
        Assert.Equal(figures, Figures(rows));

    [Theory]
    [InlineData(Plain + "@02,a,-6|@06,Opening balance,2|@07,b,1", ">: -6 2 1")]
    [InlineData(Plain + "@02,a,-6|@03,Total,-6", ">: -6 -6")]
    [InlineData(Plain + "@02,a,-6|@02,b,-1|@03,Total,-7|@04,c,1", ">: -6 -1 -7 1")]
    [InlineData(Plain + "@02,a,-6|@31,Balance,4", ">: -6 4")]
    [InlineData(Running + "@02,a,-6,4|@31,Total,-9,", "10>: -6 -9")]
    public void What_may_be_a_payment_or_a_summary_is_refused_until_the_caller_says(string rows, string figures)
    {
        Assert.Contains("give statusColumn as none", Refusal(Rows(rows)));
        Assert.Equal(figures, Figures(rows, "statusColumn=none"));
    }

    [Theory]
    [InlineData(TwoSided + "@01,a,,10,10|@03,b,-6,,16", "0>16: 10 6")]
    [InlineData(TwoSided + "@01,a,,10,10|@03,b,-6,,4", "0>4: 10 -6")]
    [InlineData(TwoSided + "@01,Brought forward,,10,10|@02,a,16,,6 OD|@31,Carried forward,,,6 OD", "10>-6: -16")]
    [InlineData(WithStatus + "@01,Completed,9,9|@02,Pending,-5,4|@03,Completed,1,5", "0>5: 9 -5 1")]
    [InlineData(WithStatus + "@01,Completed,9,9|@02,Pending,-5,9|@03,Completed,1,10", "0>10: 9 1")]
    [InlineData(WithStatus + "@01,Completed,9,9|@02,REVERTED,-2,|offen,,-1,|@03,Pending,-5,4", "0>9: 9")]
    [InlineData(Running + "@01,a,10,25|@01,b,5,25|@03,c,-2,24|@03,d,1,24", "10>24: 10 5 -2 1")]
    [InlineData(Running + "@01,a,10,25|@01,b,5,25", ">25: 10 5")]
    [InlineData(WithFee + "@01,10,0,10|@02,-5,1,4", "0>4: 10 -6")]
    [InlineData(WithFee + "@01,10,0,10|@02,-5,-1,4", "0>4: 10 -6")]
    [InlineData(WithFee + "@01,10,0,10|@02,-5,1,5", "0>5: 10 -5")]
    public void The_running_balance_shows_what_was_booked(string rows, string figures) =>
        Assert.Equal(figures, Figures(rows));

    [Theory]
    [InlineData("Account Number,Date,Amount,Currency|111,@02,1,USD|222,@02,2,EUR")]
    [InlineData("IBAN,Date,Amount|111,@02,1|222,@02,2")]
    public void The_holders_account_selects_rows(string rows)
    {
        Assert.Equal(">: 2", Figures(rows, "bankAccount=222"));
        Assert.Contains("\"111\", \"222\"", Refusal(Rows(rows), "bankAccount=3"));
        Assert.Contains("\"111\", \"222\"", Refusal(Rows(rows.Replace("USD", "EUR"))));
    }

    [Theory]
    [InlineData("Date,Payee,Account number,Amount", "")]
    [InlineData("Date,Text,IBAN,Amount", "")]
    [InlineData("Date,Text,Account number,Amount", "textColumn=Text,Account number")]
    public void The_other_partys_account_selects_nothing(string header, string query) =>
        Assert.Equal(">: 1 2", Figures(header + "|@02,a,111,1|@02,b,222,2", query));

    [Theory]
    [InlineData(Running + "@01,a,5.00,5.00|@02,b,1,200.00,", "Line 3 of the file: the row has more cells")]
    [InlineData(Running + "@02,b,1,200.00,", "more cells")]
    [InlineData(Running + "@01,a,7,5.00,|@02,b,1.00,6.00", "Line 2 of the file: the row has more cells")]
    [InlineData("Date,Debit,Credit|@02,1,|Date,Credit,Debit|@03,1,", "a second header")]
    [InlineData(Plain + "@01,\"Monitor 27,-5|@03,Screen 24\",-7", "stray quote")]
    [InlineData(Plain + "0001-01-01,a,1", "is not a date")]
    [InlineData(Plain + "13/01/0001,a,1", "is not a date")]
    [InlineData(WithFee + "@01,10,1,9|@02,-5,0,4", "may or may not include")]
    public void A_row_that_would_be_misread_is_refused(string rows, string cause) =>
        Assert.Contains(cause, Refusal(Rows(rows)));

    [Fact]
    public void A_file_with_no_header_is_read_by_the_numbers_of_its_columns()
    {
        var file = Rows("@20,-2.00,*,,FEE|@02,5.00,*,,Ada");

        Assert.Contains("dateColumn=1 and amountColumn=2", Refusal(file));
        Assert.Equal(["2026-03-02 500 [] Ada", "2026-03-20 -200 [] FEE"], Lines(file, "dateColumn=1&amountColumn=2"));
        Assert.Contains("is not a date", Refusal("2026-03,1.00,,,x\n" + file, "dateColumn=1&amountColumn=2"));
    }

    private static string Rows(string rows) => rows.Replace('|', '\n').Replace("@", "2026-03-") + "\n";

    private static string Figures(string rows, string query = "")
    {
        var statement = Assert.Single(Read(Rows(rows), "asset=EUR&" + query));
        var amounts = string.Join(' ', statement.Lines.Select(line => line.Amount));
        return $"{statement.Opening}>{statement.Closing}: {amounts}";
    }
}
