using Npgsql;
using SagaLedger.Postgres;
using SagaLedger.Server.Access;

namespace SagaLedger.Tests.Server.Access;

public class ActorTests
{
    [Fact]
    public async Task The_credentials_name_the_actor_and_the_hashed_log_keeps_it_with_the_reason()
    {
        var keys = ApiKey.ParseAll("old-key:write name=payments, new-key:write name=rotated, plain-key:write");
        await using var node = await Node.StartAsync(options => options with { Access = new() { Keys = keys } });
        Use("old-key");
        var ledger = await node.Api.NewLedgerAsync();
        await EveryFeature.WriteAsync(ledger);
        await EveryFeature.WriteNewerAsync(ledger);
        var paid = await ledger.PayAsync("world", "ada", 1, id: "p");
        var frozen = await ledger.PostAsync("accounts/ada/freeze", new { reason = "Chargeback <1>" });

        Use("new-key");
        Assert.Equal(paid.Text, (await ledger.PayAsync("world", "ada", 1, id: "p")).Text);
        Assert.Equal("payments", paid.Data["actor"]!.ToString());
        Assert.Equal("Chargeback <1>", frozen.Data["reason"]!.ToString());
        Assert.Null((await ledger.GetAsync("transactions/1")).Data["actor"]);
        (await ledger.PostAsync("transfers", new { actor = "root", movements = new[] { Leg("world", "bo", 1) } }))
            .Invalid("actor");
        (await ledger.PostAsync("accounts/ada/unfreeze", new { reason = new string('x', 1_025) })).Invalid("1,024");
        Use("plain-key");
        Assert.Null((await ledger.PostAsync("accounts/ada/unfreeze", null, ("Actor", "root"))).Data["actor"]);

        var (export, copy) = ((await ledger.PostAsync("logs/export")).Text, await node.Api.NewLedgerAsync());
        (await copy.PostAsync("logs/import", export)).Expect();
        Assert.Equal(export, (await copy.PostAsync("logs/export")).Text);
        Assert.Equal(await EveryFeature.ReadAsync(ledger), await EveryFeature.ReadAsync(copy));
        Assert.Equal(
            ["payments", "payments", "payments", null],
            (await copy.ListAllAsync("accounts/ada/history")).Column("actor"));
        await node.AssertSoundAsync(ledger);
        await node.AssertSoundAsync(copy);
        foreach (var forged in new[] { export.Replace("payments", "someone"), export.Replace("Chargeback", "Mistake") })
            (await (await node.Api.NewLedgerAsync()).PostAsync("logs/import", forged)).Refused(400, "IMPORT", "hash");

        await using var sql = new NpgsqlConnection(PostgresUri.Parse(node.PostgresUri).ConnectionString);
        await sql.OpenAsync();
        await using var view = new NpgsqlCommand(
            "select min(actor || ': ' || reason) from _default.report_account_history where 'FROZEN' = any(flags)", sql);
        Assert.Equal("payments: Chargeback <1>", await view.ExecuteScalarAsync());

        void Use(string key) => node.Api.Http.DefaultRequestHeaders.Authorization = new("Bearer", key);
    }
}
