using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Cli;

public class HonestCommandTests : LedgerTest
{
    [Theory]
    [InlineData("", "no log entries")]
    [InlineData("\n \n", "no log entries")]
    [InlineData("not json", "line 1")]
    public async Task An_import_of_nothing_fails_and_creates_no_ledger(string text, string saying)
    {
        using var scratch = new Scratch();

        var import = await RunAsync("import", Ledger.Name + "x", scratch.Write("log.jsonl", text));

        Assert.Equal(1, import.ExitCode);
        Assert.Contains(saying, import.Errors);
        (await Api.GetAsync($"/v2/{Ledger.Name}x")).Expect(404);
    }

    [Fact]
    public async Task An_import_refuses_features_that_the_ledger_cannot_be_given_any_more() => Assert.Contains(
        "exists already, with HASH_LOGS=SYNC", (
            await RunAsync("import", Ledger.Name, "--feature", "HASH_LOGS=ASYNC")).Errors);

    [Theory]
    [InlineData("demo --dry-run")]
    [InlineData("import main --dryrun")]
    [InlineData("verify --repair --dry_run")]
    [InlineData("commands replay --preview")]
    public async Task A_command_with_no_such_dry_run_refuses_to_run(string command) =>
        Assert.Equal(2, (await RunAsync(command.Split(' '))).ExitCode);

    [Fact]
    public async Task An_import_is_not_resumed_from_another_ledgers_export()
    {
        using var scratch = new Scratch();
        var (other, copy) = (await Api.NewLedgerAsync(), Ledger with { Name = $"copy{Ledger.Name}" });
        await Ledger.OpenAsync("ada", holding: 5);
        await other.OpenAsync("bob");
        (await Api.PostAsync($"/v2/{copy.Name}")).Expect();
        (await copy.PostAsync("logs/import", (await Ledger.PostAsync("logs/export")).Text)).Expect(204);

        var file = scratch.Write("other", (await other.PostAsync("logs/export")).Text);
        var resumed = await RunAsync(["import", copy.Name, file, "--resume"]);

        Assert.Equal(1, resumed.ExitCode);
        Assert.Contains("another ledger's history", resumed.Errors);
    }

    [Theory]
    [InlineData("DRY_RUN")]
    [InlineData("SAGALEDGER_DRYRUN")]
    public async Task A_variable_asks_for_a_dry_run_as_the_flag_does(string variable)
    {
        await Ledger.OpenAsync("ada");
        (await Ledger.HoldAsync("hold", "world", "ada", 5)).Expect();

        await using var abort = Child.SagaLedger(
            ["sagas", "abort", Ledger.Name, "hold", "--postgres-uri", Node.PostgresUri], new() { [variable] = "yes" });

        Assert.Contains("would be voided", (await abort.WaitAsync()).Succeeded().Output);
        Assert.Equal("Held", await Ledger.StateAsync("hold"));
    }

    [Fact]
    public async Task Verify_outlasts_a_statement_timeout_and_tells_an_outage_from_damage()
    {
        await using var node = await Node.StartAsync(options => options with { IsWorker = false });
        var ledger = await node.Api.NewLedgerAsync();
        (await ledger.PostAsync("_bulk", Enumerable.Repeat(BulkTests.Create("world", "a", 1), 10))).Expect();
        await Database.ExecuteAsync(node.PostgresUri, """
            do $$ begin execute format('alter database %I set statement_timeout = 1500', current_database()); end $$
            """);

        // Its read of the log waits for longer than the timeout.
        var delay = Database.ExecuteAsync(node.PostgresUri, """
            set statement_timeout = 0;
            do $$ begin
                lock table _default.log;
                for attempt in 1..300 loop
                    exit when exists (select from pg_locks where not granted and relation = '_default.log'::regclass);
                    perform pg_sleep(0.05);
                end loop;
                perform pg_sleep(2);
            end $$
            """);
        (await Child.CliAsync("verify", "--postgres-uri", node.PostgresUri)).Succeeded();
        await delay;
        var away = await Child.CliAsync("verify", "--postgres-uri", $"postgresql://127.0.0.1:{Ports.Next()}/none");

        Assert.Equal(3, away.ExitCode);
        Assert.Contains("Could not check", away.Errors);
    }

    private Task<Finished> RunAsync(params string[] arguments) =>
        Child.CliAsync([.. arguments, "--postgres-uri", Node.PostgresUri]);
}
