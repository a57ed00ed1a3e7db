namespace SagaLedger.Tests.Cli;

public class VerifyCommandTests : LedgerTest
{
    private const string AnyHash = "47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=";

    [Fact]
    public async Task The_head_that_it_prints_is_the_last_entry_and_holds_after_more_writes()
    {
        await Ledger.OpenAsync("ada", holding: 100);
        var head = await HeadAsync(Ledger);

        Assert.Contains($"head {head}\n", (await VerifyAsync(Ledger.Name)).Succeeded().Output);
        (await Ledger.PayAsync("ada", "world", 1)).Expect(201);
        var later = (await VerifyAsync(Ledger.Name, "--expect", head, "--json")).Json;

        Assert.Equal([await HeadAsync(Ledger)], later.Column("head"));
    }

    [Fact]
    public async Task Another_history_fails_however_well_it_agrees_with_itself()
    {
        var original = await Api.NewLedgerAsync();
        await original.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("ada", holding: 999);

        var verify = await VerifyAsync(Ledger.Name, "--expect", await HeadAsync(original), "--repair");

        Assert.Equal(1, verify.ExitCode);
        Assert.Contains("log 2: its hash is ", verify.Output);
        Assert.DoesNotContain("  head ", verify.Output);
    }

    [Fact]
    public async Task A_log_that_ends_before_the_expected_entry_fails()
    {
        var verify = await VerifyAsync(Ledger.Name, "--expect", $"1:{AnyHash}");

        Assert.Equal(1, verify.ExitCode);
        Assert.Contains("log 1: it was expected, but the log has no such entry", verify.Output);
    }

    [Theory]
    [InlineData("")]
    [InlineData("1:c2hvcnQ=")]
    [InlineData($"one:{AnyHash}")]
    public async Task What_is_not_an_id_and_a_hash_is_refused(string expected)
    {
        var verify = await VerifyAsync(Ledger.Name, "--expect", expected);

        Assert.Equal(2, verify.ExitCode);
        Assert.Contains("is not LOG_ID:HASH", verify.Errors);
    }

    [Fact]
    public async Task An_expectation_needs_a_named_ledger_that_hashes_each_entry()
    {
        var unhashed = await Api.NewLedgerAsync(new { features = new { HASH_LOGS = "ASYNC" } });

        var ofAll = await VerifyAsync("--expect", $"1:{AnyHash}");
        var ofUnhashed = await VerifyAsync(unhashed.Name, "--expect", $"1:{AnyHash}");

        Assert.Equal((2, 1), (ofAll.ExitCode, ofUnhashed.ExitCode));
        Assert.Contains("is about one ledger", ofAll.Errors);
        Assert.Contains("does not hash each entry", ofUnhashed.Errors);
    }

    private static async Task<string> HeadAsync(TestLedger ledger)
    {
        var last = (await ledger.GetAsync("logs")).Rows[0]!;
        return $"{last["id"]}:{last["hash"]}";
    }

    private Task<Finished> VerifyAsync(params string[] arguments) =>
        Child.CliAsync(["verify", .. arguments, "--postgres-uri", Node.PostgresUri]);
}
