namespace SagaLedger.Tests.Cli;

public class SagasCommandTests : LedgerTest
{
    protected override bool InterruptsSagas => true;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("shop");
        await Ledger.HoldAsync("held", "ada", "shop", 10, expiresInSeconds: 9_000);
        await (await Node.StoreAsync(Ledger)).InterruptAsync(
            [new(Payment("ada", "shop", 30), "first"), new(Payment("shop", "world", 30), "dependent"), new(
                Payment("ada", "world", 1), "other")]);
    }

    [Fact]
    public async Task Listing_and_showing_explain_a_saga_and_change_nothing()
    {
        var listed = (await SagasAsync("list", "--ledger", Ledger.Name, "--json")).Json;
        var shown = (await SagasAsync("show", Ledger.Name, "first")).Succeeded().Output;

        Assert.Equal(["first", "dependent", "other", "held"], listed.Column("id"));
        Assert.Equal(["Reserved", "Reserved", "Reserved", "Held"], listed.Column("state"));
        Assert.Contains("Reserved since", shown);
        Assert.Contains("posting 3 of ada: 90 USD/2", shown);
        Assert.Contains("It would be committed as transaction 2.", shown);
        Assert.Contains("would be rejected too: dependent.", shown);
        Assert.Contains("It expires at", (await Ledger.GetAsync("sagas/held")).Data["standing"]!.ToString());
        Assert.Equal(listed.Column("id"), (await Ledger.GetAsync("sagas")).Rows.Column("id"));
    }

    [Fact]
    public async Task Recovery_can_be_tried_before_it_is_done()
    {
        Assert.Contains(
            "first would be committed", (await SagasAsync("recover", "--ledger", Ledger.Name, "--dry-run")).Output);
        Assert.Equal(
        [
            "Rejected", "Rejected", "Committed",
        ], (await Ledger.PostAsync("sagas/first/abort?dryRun=true")).Data.Column("state"));
        Assert.Equal("Reserved", await Ledger.StateAsync("first"));

        Assert.Contains(
            "first was committed", (await SagasAsync("recover", "--ledger", Ledger.Name)).Succeeded().Output);
        Assert.Equal((69, 59), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task Aborting_rejects_a_saga_for_good_and_resolves_the_rest_of_its_turn_again()
    {
        var results = (await SagasAsync("abort", Ledger.Name, "first", "--json")).Json;

        Assert.Equal(["Rejected", "Rejected", "Committed"], results.Column("state"));
        (await Ledger.PayAsync("ada", "shop", 30, id: "first")).Refused(422, "ABORTED");
        Assert.Equal((99, 89), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task Aborting_a_hold_voids_it_and_what_has_ended_cannot_be_aborted()
    {
        (await Ledger.PostAsync("sagas/nothing/abort")).Refused(404, "NOT_FOUND");
        Assert.Equal("Reserved", await Ledger.StateAsync("first"));

        (await Ledger.PostAsync("sagas/held/abort")).Expect(200);

        Assert.Equal("Voided", await Ledger.StateAsync("held"));
        Assert.Equal(1, (await SagasAsync("abort", Ledger.Name, "first")).ExitCode);
    }

    [Fact]
    public async Task An_atomic_bulk_is_aborted_whole()
    {
        await Ledger.PostAsync("sagas/recover");
        var part = new CreateTransaction(Payment("ada", "shop", 1).Terms);
        await (await Node.StoreAsync(Ledger)).InterruptAsync([new(part), new(part)], SubmissionMode.Atomic);
        var id = (await Ledger.GetAsync("transfers?state=Reserved")).Rows.Column("id").Last();

        Assert.Equal(["Rejected", "Rejected"], (await Ledger.PostAsync($"sagas/{id}/abort")).Data.Column("state"));
        Assert.Equal((69, 59), await Ledger.BalancesAsync("ada"));
    }

    private Task<Finished> SagasAsync(params string[] arguments) =>
        Child.CliAsync(["sagas", .. arguments, "--postgres-uri", Node.PostgresUri]);
}
