namespace SagaLedger.Tests.Postgres.Migrations;

/// <summary>Upgrades of databases that have roles, probes, dumps and additions of their operators'.</summary>
public class OperatedUpgradeTests
{
    [Fact]
    public async Task An_administrators_upgrade_keeps_owners_and_grants_and_names_what_it_removes()
    {
        var (admin, role) = (await Servers.NewDatabaseAsync(), $"r{Guid.NewGuid():N}");
        var (database, uri) = (admin.Split("dbname=")[1], $"{admin}&user={role}&password=pw");
        await Database.ExecuteAsync(
            admin, $"create role {role} login password 'pw'; grant create on database {database} to {role}");
        var ledger = await WriteWithReleaseAsync(format: 1, uri);
        await Database.ExecuteAsync(admin, $"""
            grant select on all tables in schema _default to pg_monitor;
            create publication feed for table _default.logs;
            create function public.audit() returns trigger language plpgsql as 'begin return new; end';
            create trigger watch after insert on _default.transactions execute function public.audit();
            alter database {database} set standard_conforming_strings = off;
            alter database {database} set datestyle = 'SQL, DMY';
            """);

        var told = (await Child.CliAsync("migrate", "--postgres-uri", admin)).Succeeded().Errors;

        Assert.Equal(
            [
                "the place in the publication feed of the table _default.logs",
                "the trigger watch of the table _default.transactions",
            ],
            told.Split('\n').Where(line => line.Contains(" is gone")).Select(
                line => line.Split([": ", " is gone"], default)[1]));
        Assert.Equal(
            ["t"],
            await Database.QueryAsync(admin, "select has_table_privilege('pg_monitor', '_default.log', 'select')"));
        await using var node = await Node.StartAsync(postgresUri: uri);
        (await (ledger with { Api = node.Api }).PayAsync("world", "ada", 1)).Expect(201);
        await node.AssertSoundAsync(ledger);

        (await node.Api.GetAsync("/_/ready")).Expect(200);
        foreach (var table in new[] { "log", "late_sums", "account_positions" })
        {
            await Database.ExecuteAsync(admin, $"revoke insert on _default.{table} from {role}");
            Assert.Equal(
                "down", $"{(await node.Api.GetAsync("/_/ready")).Expect(503).Json["checks"]!["postgres:privileges"]}");
            await Database.ExecuteAsync(admin, $"grant insert on _default.{table} to {role}");
        }
    }

    [Fact]
    public async Task Behind_a_long_reader_a_new_node_is_live_and_not_ready_and_the_old_one_writes_on()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var old = await NodeProcess.StartReleasedAsync(format: 2, "serve", "--postgres-uri", uri);
        var ledger = await old.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        await using var dump = await Database.ConnectAsync(uri);
        await dump.QueryAsync("begin; lock table _default.ledger_heads in access share mode");
        var port = Ports.Next();
        await using var newer = Child.SagaLedger(["serve", "--postgres-uri", uri, "--bind", $"127.0.0.1:{port}"]);
        using var api = new Api(new($"http://127.0.0.1:{port}"));

        await Eventually(async () => await StatusAsync("/_/live") == 200 && newer.Printed.Contains("long reader"));

        Assert.Equal((503, 503), (await StatusAsync("/_/ready"), await StatusAsync("/v2")));
        (await ledger.PayAsync("world", "ada", 1)).Expect(201);
        await dump.CloseAsync();
        await Eventually(async () => await StatusAsync("/_/ready") == 200);

        async Task<int> StatusAsync(string path)
        {
            try
            {
                return (await api.GetAsync(path)).Status;
            }
            catch (HttpRequestException)
            {
                return 0;
            }
        }
    }

    private static async Task<TestLedger> WriteWithReleaseAsync(int format, string uri)
    {
        await using var old = await NodeProcess.StartReleasedAsync(format, "serve", "--postgres-uri", uri);
        var ledger = await old.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada", holding: 5);
        return ledger;
    }
}
