using SagaLedger.Postgres;

namespace SagaLedger.Tests.Postgres.Connections;

public class LoginRoleTests
{
    [Fact]
    public async Task A_hung_holder_loses_its_lock_though_the_login_role_takes_the_owners_role()
    {
        var (admin, role) = (await Servers.NewDatabaseAsync(), $"r{Guid.NewGuid():N}");
        await Database.ExecuteAsync(admin, $"""
            create role {role}_owner;
            create role {role} login noinherit password 'pw' in role {role}_owner;
            alter role {role} set role = {role}_owner;
            grant create on database {admin.Split("dbname=")[1]} to {role}_owner
            """);
        var uri = $"{admin}&user={role}&password=pw";
        await using var node = await Node.StartAsync(postgresUri: uri);
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");

        // It has no idle time-out, and so is like a node that stopped halfway through sending a batch.
        await using var hung = await Database.ConnectAsync(uri);
        await hung.QueryAsync($"select pg_advisory_lock({AdvisoryLocks.Writer}, 1)");

        await Eventually(
            async () => (await ledger.PayAsync("world", "ada", 1, id: "after")).Status == 201, seconds: 30);
    }
}
