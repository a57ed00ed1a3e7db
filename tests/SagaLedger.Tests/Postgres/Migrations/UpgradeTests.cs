using System.Security.Cryptography;
using SagaLedger.Postgres.Private;
using SagaLedger.Tests.Faults;

namespace SagaLedger.Tests.Postgres.Migrations;

public class UpgradeTests
{
    private const string Here = "tests/SagaLedger.Tests/Postgres/Migrations";

    [Fact]
    public void Released_migrations_are_never_edited()
    {
        var released = File.ReadAllLines(Repository.PathOf($"{Here}/released.sha256")).Select(line => line.Split("  "));

        Assert.NotEmpty(released);
        Assert.All(released, line => Assert.Equal(
            line[0],
            Convert.ToHexStringLower(SHA256.HashData(
                File.ReadAllBytes(Repository.PathOf($"src/SagaLedger.Postgres/Migrations/{line[1]}"))))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_database_of_a_released_format_opens_verifies_and_goes_on(int format)
    {
        var uri = await Servers.NewDatabaseAsync();
        await Database.ExecuteAsync(uri, Repository.Read($"{Here}/format-{format}.sql"));

        await using var node = await Node.StartAsync(options => options with { IsWorker = false }, uri);

        foreach (var ledger in new TestLedger[] { new(node.Api, "full"), new(node.Api, "lean") })
        {
            await node.AssertSoundAsync(ledger);
            Assert.Equal(
                Repository.Read($"{Here}/format-{format}.{ledger.Name}.jsonl"),
                (await ledger.PostAsync("logs/export")).Text);
            await EveryFeature.ExtendAsync(ledger);
            await node.AssertSoundAsync(ledger);
        }

        var interrupted = new TestLedger(node.Api, "interrupted");
        (await interrupted.PostAsync("sagas/recover")).Expect();
        Assert.Equal(("Committed", 30), (await interrupted.StateAsync("lost"), await interrupted.BalanceAsync("shop")));
    }

    [Fact]
    public async Task The_limits_and_bank_matches_of_format_3_go_on()
    {
        var uri = await Servers.NewDatabaseAsync();
        await Database.ExecuteAsync(uri, Repository.Read($"{Here}/format-3.sql"));
        await using var node = await Node.StartAsync(options => options with { IsWorker = false }, uri);
        var ledger = new TestLedger(node.Api, "full");

        Assert.Equal(7, (int)(await ledger.GetAsync("accounts/bo/limits")).Data[0]!["usedAmount"]!);
        (await ledger.PostAsync("transfers/limited/void")).Expect();
        Assert.Equal(0, (int)(await ledger.GetAsync("accounts/bo/limits")).Data[0]!["usedCount"]!);
        Assert.Equal(
            ["reference", null], (await ledger.ListAllAsync("accounts/world/bank-lines?asset=USD/2")).Column("matchedBy"));
        await node.AssertSoundAsync(ledger);
    }

    [Theory]
    [InlineData("_system")]
    [InlineData("_default")]
    public async Task Data_of_a_newer_format_is_refused(string schema)
    {
        await using var node = await Node.StartAsync();
        await node.Api.NewLedgerAsync();
        await Database.ExecuteAsync(
            node.PostgresUri, $"update {schema}.sagaledger_migrations set version = 999 where version = 1");

        var refused = await Child.CliAsync("serve", "--bind", "127.0.0.1:0", "--postgres-uri", node.PostgresUri);

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains($"The schema {schema} is in a newer format", refused.Errors);
    }

    [Fact]
    public async Task Nodes_that_start_at_once_on_an_empty_database_all_come_up()
    {
        var uri = await Servers.NewDatabaseAsync();

        var nodes = await AtOnce(4, _ => Node.StartAsync(postgresUri: uri));
        var ledgers = await AtOnce(4, i => nodes[i].Api.NewLedgerAsync(new { bucket = "shared" }));

        foreach (var (node, ledger) in nodes.Zip(ledgers))
        {
            await ledger.OpenAsync("ada", holding: 1);
            await node.DisposeAsync();
        }

        Assert.Equal(["4"], await Database.QueryAsync(uri, "select count(*) from shared.report_transactions"));
    }

    [Fact]
    public async Task A_backup_restores_whole_and_goes_on()
    {
        using OwnPostgres source = new(), target = new();
        using var scratch = new Scratch();
        await using var node = await Node.StartAsync(postgresUri: source.Uri);
        var ledger = await node.Api.NewLedgerAsync();
        await EveryFeature.WriteAsync(ledger);
        var file = Path.Combine(scratch.Folder, "ledger.dump");

        await RunAsync("pg_dump", "--format=custom", "--file", file, source.Uri);
        await RunAsync("pg_restore", "--no-owner", "--exit-on-error", "--dbname", target.Uri, file);

        (await Child.CliAsync("verify", "--postgres-uri", target.Uri)).Succeeded();
        await using var restored = await Node.StartAsync(postgresUri: target.Uri);
        Assert.Equal(
            await EveryFeature.ReadAsync(ledger), await EveryFeature.ReadAsync(ledger with { Api = restored.Api }));
        await EveryFeature.ExtendAsync(ledger with { Api = restored.Api });

        static async Task RunAsync(string program, params string[] arguments) =>
            (await Child.RunAsync(Path.Combine(PostgresBinaries.FindFolder(), program), arguments)).Succeeded();
    }
}

[Collection(nameof(RabbitMq.BrokerTest))]
public class RollingReplacementTests
{
    [Fact(Explicit = true)]
    public async Task Nodes_are_replaced_one_by_one_under_load_with_no_loss()
    {
        var (database, broker) = (await Servers.NewDatabaseAsync(), await Servers.RabbitUriAsync());
        string[] serve = ["serve", "--postgres-uri", database, "--rabbitmq-uri", broker];
        await using NodeProcess first = await NodeProcess.StartAsync(serve), second = await NodeProcess.StartAsync(
            serve);
        var ledger = await first.Api.NewLedgerAsync();
        await AtOnce(PaymentLoad.Accounts, i => ledger.OpenAsync($"a:{i}", holding: 100, PaymentLoad.Floor));
        var load = new PaymentLoad([ledger, ledger with { Api = second.Api }], broker);
        load.Start();

        foreach (var node in new[] { first, second, null })
        {
            var (answered, published) = (load.Answered.Count, load.Published.Count);
            await Eventually(
                () => Task.FromResult(load.Answered.Count > answered + 200 && load.Published.Count > published + 20));
            if (node is null)
                break;

            (await node.Process.StopAsync()).Succeeded();
            await node.RestartAsync();
        }

        await load.StopAsync();
        Dictionary<string, string> states = [];
        await Eventually(async () =>
        {
            var rows = await ledger.ListAllAsync("transfers?pageSize=100");
            states = rows.Column("id").Zip(rows.Column("state")).ToDictionary(row => row.First!, row => row.Second!);
            return load.Published.All(states.ContainsKey);
        });

        Assert.All(
            load.Answered, answer => Assert.Equal(answer.Value == 201 ? "Committed" : "Rejected", states[answer.Key]));
        (await Child.CliAsync("verify", "--postgres-uri", database)).Succeeded();
    }
}
