using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.Reconciliation.Operations;

public class StatementStoringTests : BankTest
{
    private static readonly Booked Poor = new(5, 100, "SEPA credit");
    private static readonly Booked Rich = new(5, 100, "Ada", "INV-1");

    [Fact]
    public async Task A_repeated_line_gains_a_later_files_words_and_is_known_again_in_either_wording()
    {
        var invoice = await Bank.BookAsync(-20, 100, "INV-1");
        await Bank.UploadAsync(Csv(Poor));

        Assert.Equal((0, 1, 1), await Bank.UploadAsync(Mt940(0, Rich)));

        var written = await RowVersionAsync();
        Assert.Equal((1, 1, 0), await Bank.UploadAsync(Csv(Poor, new(6, 1))));
        Assert.Equal((1, 1, 0), await Bank.UploadAsync(Mt940(-2, new(4, 2), Rich)));
        Assert.Equal((0, 1, 0), await Bank.UploadAsync(Csv(Poor with { Text = "credit" })));
        Assert.Equal(written, await RowVersionAsync());
        var line = Assert.Single(await Bank.ListAsync("bank-lines", "&status=matched"))!;
        Assert.Equal(("INV-1: SEPA credit | Ada", invoice), (WordsOf(line), (long)line["transactionIds"]![0]!));

        async Task<string> RowVersionAsync()
        {
            var id = (await Bank.ListAsync("bank-lines", "&status=matched"))[0]!["id"];
            return $"{(await Database.QueryAsync(
                Node.PostgresUri, $"select xmin::text from _default.bank_lines where id = {id}"))[0]}";
        }
    }

    [Fact]
    public async Task Alike_lines_each_keep_the_reference_that_they_gained()
    {
        var other = Rich with { Reference = "INV-2" };
        await Bank.UploadAsync(Csv(Poor, Poor));
        await Bank.UploadAsync(Mt940(0, Rich, other));

        await Bank.UploadAsync(Mt940(0, other, Rich));

        Assert.Equal(
            ["INV-1: SEPA credit | Ada", "INV-2: SEPA credit | Ada"],
            (await Bank.ListAsync("bank-lines")).Select(WordsOf));
    }

    [Theory]
    [InlineData(0, "INV-1: Ada")]
    [InlineData(1, ": SEPA credit")]
    public async Task A_deleted_statement_takes_its_words_with_it(int deleted, string left)
    {
        await Bank.UploadAsync(Csv(Poor));
        await Bank.UploadAsync(Mt940(0, Rich));
        var id = (await Bank.IdsAsync("bank-statements")).Order().ElementAt(deleted);

        (await Bank.SendAsync("DELETE", $"bank-statements/{id}")).Expect();

        Assert.Equal(left, WordsOf(Assert.Single(await Bank.ListAsync("bank-lines"))));
    }

    [Theory]
    [InlineData("INV-1", 0, 1)]
    [InlineData("INV-2", 1, 0)]
    [InlineData("INV-3", 1, 0)]
    public async Task A_match_by_amount_gives_way_only_if_the_line_turns_out_to_name_another_transaction(
        string reference, int expected, int matchedAgain)
    {
        long[] invoices = [await Bank.BookAsync(-20, 100, "INV-1"), await Bank.BookAsync(5, 100, "INV-2")];
        Assert.Equal((1, 0, 1), await Bank.UploadAsync(Csv(Poor)));

        Assert.Equal((0, 1, matchedAgain), await Bank.UploadAsync(Mt940(0, Rich with { Reference = reference })));

        Assert.Equal(invoices[expected], (long)(await Bank.ListAsync("bank-lines"))[0]!["transactionIds"]![0]!);
    }

    [Fact]
    public async Task A_file_of_another_iban_is_refused()
    {
        await Bank.UploadAsync(Csv(Poor), "?bankAccount=DE89370400440532013000");
        await Bank.UploadAsync(Mt940(0, Rich));

        var refused = await Bank.SendAsync("POST", "bank-statements?bankAccount=NL91ABNA0417164300", Csv(Rich));

        Assert.Matches("NL91ABNA0417164300.*DE89370400440532013000", refused.Expect(400).Text);
        Assert.Equal(2, (await Bank.ListAsync("bank-statements")).Count);
    }

    private static string WordsOf(JsonNode? line) =>
        $"{string.Join(' ', line!["references"]!.AsArray())}: {line["text"]}";
}
