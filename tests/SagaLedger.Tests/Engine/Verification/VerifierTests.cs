namespace SagaLedger.Tests.Engine.Verification;

public class VerifierTests : LedgerTest
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("shop");
        (await Ledger.PayAsync("ada", "shop", 30)).Expect(201);
        (await Ledger.HoldAsync("open", "ada", "shop", 5)).Expect(201);
        (await Ledger.SendAsync("PUT", "books/eu")).Expect(200);
        (await Ledger.PostAsync("accounts/shop/freeze")).Expect(200);
    }

    [Theory]
    [InlineData(
        """update log set movements = '[["ada","shop","USD/2",3]]' where transaction_id = 2""",
        "log 4 (transaction 2): its hash")]
    [InlineData("update log set date = date + interval '1 day' where id = 3", "log 3: its hash")]
    [InlineData("update log set data = '{}' where id = 3", "log 3: ")]
    [InlineData("delete from log where id = 6", "log 7: its id does not follow 5")]
    [InlineData("delete from log where id = 7", "log 7: the head names it")]
    [InlineData("update log set movements = null where id = 4", "log 4: it cannot be read")]
    [InlineData(
        "update plain_entries set input = 31 where transaction_id = 2 and input = 30",
        "entry of transaction 2 in position 3: it differs from the log in input")]
    [
        InlineData(
            "delete from plain_entries where transaction_id = 2",
            "entry of transaction 2 in position 2: it is missing"),
    ]
    [InlineData(
        "update plain_entries set consumed = '[[2,100]]' where position_id = 3", "posting 2: it was consumed 2 times")]
    [InlineData(
        "update account_versions set version = 3 where version = 2", "account shop: its versions are not consecutive")]
    [InlineData(
        "update account_versions set policy = 'UncappedOverdraft' where address = 'ada'",
        "account ada, version 1: it differs")]
    public async Task Altered_history_is_named_and_never_repaired(string damage, string finding)
    {
        await DamageAsync(damage);

        var report = await Node.VerifyAsync(Ledger, repair: true);

        Assert.StartsWith(finding, report.Findings[0].ToString());
        Assert.False(report.IsSound);
        Assert.Equal(report.Findings, (await Node.VerifyAsync(Ledger)).Findings);
    }

    [Theory]
    [InlineData(
        "update account_positions set postings = '[[2,1000]]' where address = 'ada'",
        "position of account ada in USD/2: it differs")]
    [
        InlineData(
            "delete from account_positions where address = 'shop'", "position of account shop in USD/2: it is missing"),
    ]
    [InlineData("update account_positions set address = 'thief' where address = 'shop'", "position of account shop")]
    [InlineData(
        "update plain_entries set total_input = 0 where position_id = 3",
        "entry of transaction 2 in position 3: it differs")]
    [InlineData(
        "update plain_entries set dated_input = 1 where position_id = 3",
        "entry of transaction 2 in position 3: it differs from the log in dated_input")]
    [InlineData(
        "update log set reverted_at = now() where transaction_id = 1",
        "transaction 1: it differs from the log in reverted_at")]
    [InlineData(
        "update accounts set first_usage = now() where address = 'ada'",
        "account ada: it differs from the log in first_usage")]
    [InlineData("update holds set state = 'Voided' where true", "hold open: it differs from the log in state")]
    [InlineData("delete from books where true", "book eu: it is missing")]
    [InlineData("update ledger_heads set last_posting_id = 1 where true", "head: ")]
    public async Task A_wrong_derived_row_is_named_and_a_repair_rebuilds_it(string damage, string finding)
    {
        await DamageAsync(damage);
        Assert.StartsWith(finding, (await Node.VerifyAsync(Ledger)).Findings[0].ToString());

        Assert.True((await Node.VerifyAsync(Ledger, repair: true)).IsSound);

        await Node.AssertSoundAsync(Ledger);
        (await Ledger.PayAsync("ada", "world", 66)).Refused(422, "INSUFFICIENT_FUND");
        (await Ledger.PayAsync("ada", "world", 65)).Expect(201);
    }

    [Fact]
    public async Task A_ledger_larger_than_the_memory_given_verifies_while_it_is_written()
    {
        var writer = await Node.WriterAsync(Ledger);
        await writer.SubmitAsync(
        [
            .. Enumerable.Range(0, 300).Select(i => new Write(Opening($"u:{i}", Policy.External))),
        ], SubmissionMode.Independent);
        Task WriteSome(int count) => writer.SubmitAsync(
            [.. Enumerable.Range(0, count)
                .Select(i => new Write(Payment($"u:{i % 300}", $"u:{((i * 7) + 1) % 299}", i + 1)))],
            SubmissionMode.Independent);

        await WriteSome(5_000);
        var load = Task.WhenAll(Enumerable.Range(0, 20).Select(_ => WriteSome(100)));
        var report = await Node.VerifyAsync(Ledger, residentAccounts: 10);
        await load;

        Assert.Empty(report.Findings);
        Assert.InRange(report.Transactions, 5_002, 7_002);
    }

    private async Task DamageAsync(string statement)
    {
        IsDamagedOnPurpose = true;
        await Database.TamperAsync(
            Node.PostgresUri, $"{statement} and ledger_id = {(await Node.StoredAsync(Ledger)).Ledger.Id}");
    }
}
