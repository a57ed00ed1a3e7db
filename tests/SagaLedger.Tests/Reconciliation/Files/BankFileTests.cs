using System.Numerics;
using System.Text;
using SagaLedger.Reconciliation.Files;
using SagaLedger.Reconciliation.Files.Csv;
using static SagaLedger.Tests.Reconciliation.Files.BankSamples;

namespace SagaLedger.Tests.Reconciliation.Files;

public class BankFileTests
{
    private static readonly Dictionary<string, Func<string, byte[]>> Saves = new()
    {
        ["CR LF"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "\r\n")),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.Replace('\n', '\r')),
        ["CR CR LF"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "\r\r\n")),
        ["no last line break"] = text => Encoding.UTF8.GetBytes(text.TrimEnd()),
        ["blank lines"] = text => Encoding.UTF8.GetBytes("\n \n" + text.Replace("\n", "\n\n")),
        ["trailing spaces"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "  \n")),
        ["Ctrl-Z"] = text => Encoding.UTF8.GetBytes(text + "\x1a"),
        ["NUL padding"] = text => Encoding.UTF8.GetBytes(text + "\0\0\0"),
        ["UTF-8 with a mark"] = text => Encoding.UTF8.GetBytes("\uFEFF" + text),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes(text),
        ["UTF-16 with a mark"] = text => Encoding.Unicode.GetBytes("\uFEFF" + text),
        ["UTF-16 BE with a mark"] = text => Encoding.BigEndianUnicode.GetBytes("\uFEFF" + text),
        ["Windows-1252"] = text => CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(text),
    };

    public static TheoryData<string> Formats => ["camt", "mt940", "bai2", "csv"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_file_gives_the_same_however_it_was_saved(string format) => Assert.All(
        Saves, save => Assert.Equal(Everything(Read(Named(format))), Everything(Read(save.Value(Named(format))))));

    [Theory]
    [InlineData("mt940")]
    [InlineData("bai2")]
    [InlineData("csv")]
    public void A_title_above_the_content_is_passed_over(string format) => Assert.Equal(
        Everything(Read(Named(format))), Everything(Read("Statement, March 2026\nAccount: 1\n\n" + Named(format))));

    [Theory]
    [InlineData("camt")]
    [InlineData("mt940")]
    [InlineData("bai2")]
    public void A_file_that_is_cut_short_anywhere_before_its_last_figure_is_refused(string format)
    {
        var whole = Named(format);
        var end = format == "camt" ? whole.LastIndexOf('>') : whole.LastIndexOf(',');

        Assert.All(Enumerable.Range(0, end + 1), length => Refusal(whole[..length]));
    }

    [Theory]
    [InlineData("camt")]
    [InlineData("mt940")]
    [InlineData("bai2")]
    public void Another_currency_and_the_parameters_of_CSV_are_refused(string format)
    {
        Assert.Contains("""the currency is "EUR", but asset is USD/2""", Refusal(Named(format), "asset=USD/2"));
        Assert.StartsWith("dateOrder: applies only to CSV", Refusal(Named(format), "dateOrder=dmy"));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Amounts_are_scaled_to_the_asset_and_never_rounded(string format)
    {
        Assert.Equal(12_345_000, AmountsOf(Named(format), "asset=EUR/4")[0]);
        Assert.Matches("Line [0-9]+ of the file: 1234.50? has more decimals", Refusal(Named(format), "asset=EUR"));
        Assert.StartsWith("asset:", Refusal(Named(format), "asset=EUR/999999"));
    }

    [Fact]
    public void One_of_several_accounts_must_be_named()
    {
        var both = Mt940 + Mt940.Replace(Iban, "NL91ABNA0417164300").Replace("12,N", "13,N");

        Assert.Contains($"""Give bankAccount, as one of "{Iban}", "NL91ABNA0417164300".""", Refusal(both));
        Assert.Equal([123_450, -1_300], AmountsOf(both, "bankAccount=nl91 abna 0417 1643 00"));
        Assert.Equal(Iban, Assert.Single(Read(both, $"bankAccount={Iban.ToLowerInvariant()}")).BankAccount);
        Assert.StartsWith("""bankAccount: the file has no account "7";""", Refusal(both, "bankAccount=7"));
        Assert.Equal("7", Assert.Single(Read(Csv, "bankAccount=7")).BankAccount);
    }

    [Fact]
    public void An_account_in_two_currencies_is_two_accounts()
    {
        var both = Mt940 + Mt940.Replace("EUR", "USD").Replace("12,N", "13,N");

        Assert.Contains("Give bankAccount", Refusal(both));
        Assert.Equal([123_450, -1_300], AmountsOf(both, $"asset=USD/2&bankAccount={Iban} USD"));
        Assert.Equal([123_450, -1_200], AmountsOf(both, $"bankAccount={Iban}"));
    }

    [Fact]
    public void An_encoding_that_cannot_be_detected_is_named()
    {
        var polish = CodePagesEncodingProvider.Instance.GetEncoding(1250)!.GetBytes(Csv.Replace("Rent", "Łódź"));

        Assert.Equal("Łódź", Read(polish, "encoding=windows-1250")[0].Lines[2].Text);
        Assert.Contains("not valid utf-8", Refusal(polish, "encoding=utf-8"));
        Assert.Contains("is not known", Refusal(Csv, "encoding=klingon"));
        Assert.Contains("byte order mark", Refusal("\uFEFF" + Csv, "encoding=windows-1250"));
    }

    [Theory]
    [InlineData("", "The file is empty")]
    [InlineData("%PDF-1.7", "PDF")]
    [InlineData("PK\u0003\u0004", "ZIP")]
    [InlineData("<html><body/></html>", "not camt.053")]
    [InlineData("Dear customer", "not camt.053, MT940 or BAI2")]
    public void What_is_no_statement_is_refused_by_name(string file, string cause) =>
        Assert.Contains(cause, Refusal(file));

    [Fact]
    public void Text_is_storable_and_is_cut_only_between_words()
    {
        var words = string.Concat(Enumerable.Repeat("INV-123456 ", 300));
        var references = string.Concat(Enumerable.Range(1, 80).Select(n => $"<TxId>{n}</TxId>"));
        var line = Read(Document(Statement(Entry("1", "2026-03-02", Details(
            $"<Refs><MsgId>{new string('r', 256)}</MsgId>{references}</Refs>"
            + $"<AddtlTxInf>a&#0;b&#xD800;c&#10;&#x1F600; {words}</AddtlTxInf>")))))[0].Lines[0];

        Assert.StartsWith("abc \U0001F600 INV-123456", line.Text);
        Assert.EndsWith(" INV-123456", line.Text);
        Assert.InRange(line.Text.Length, 1_980, 2_000);
        Assert.Equal(Enumerable.Range(1, 50).Select(n => $"{n}"), line.References);
    }

    [Fact]
    public void A_file_beyond_a_limit_is_refused_with_that_limit()
    {
        const string opening = ":20:1\n:25:1\n:60F:C260301EUR0,\n", closing = ":62F:C260301EUR0,\n";
        var entries = string.Concat(Enumerable.Repeat(":61:260301C1,NTRF\n", BankFile.MaxLines + 1));
        var statements = string.Concat(Enumerable.Repeat(opening + closing, BankFile.MaxStatements + 1));
        var large = GC.AllocateUninitializedArray<byte>(BankFile.MaxBytes + 1);

        Assert.Contains("250,000 entries", Refusal(opening + entries + closing));
        Assert.Contains("50,000 statements", Refusal(statements));
        Assert.Contains("128 MiB", Refusal(large));
    }

    [Fact]
    public void A_file_has_at_most_two_million_references()
    {
        var (drafts, line) = (new StatementDrafts(), new DraftLine(default, default, new string[50], ""));
        for (var i = 0; i < 40_000; i++)
            drafts.Count(line);

        Assert.Contains("2,000,000 references", Assert.Throws<InvalidInputException>(() => drafts.Count(line)).Message);
    }

    [Fact]
    public void The_manual_lists_every_parameter_and_header()
    {
        var page = Repository.Read("docs/bank-files.md");

        Assert.All(BankFileOptions.Names, parameter => Assert.Contains($"`{parameter.Name}`", page));
        Assert.All(CsvHeaders.Vocabulary, role => Assert.Contains(role.Headers, page));
    }

    [Fact]
    public void The_public_samples_give_their_figures()
    {
        var folder = Repository.PathOf("../shared/bank");
        Assert.SkipUnless(Directory.Exists(folder), $"The public bank statements are not in {folder}.");

        var rows = File.ReadAllLines(Path.Combine(folder, "expected.tsv"))[1..];
        Assert.NotEmpty(rows);
        Assert.All(rows.Select(row => row.Split('\t')), row =>
        {
            var read = Read(File.ReadAllBytes(Path.Combine(folder, row[0])), $"bankAccount={row[1]}&asset={row[2]}");
            var lines = read.SelectMany(statement => statement.Lines).ToList();
            var addingUp = read.Count(statement =>
                statement.Closing is { } closing && statement.Opening + Sum(statement.Lines) == closing);

            Assert.Equal(string.Join(' ', row[3..]), $"{read.Count} {lines.Count} {Sum(lines)} {addingUp}");
        });

        static BigInteger Sum(IEnumerable<FileLine> lines) =>
            lines.Aggregate(BigInteger.Zero, (sum, line) => sum + line.Amount);
    }
}
