namespace SagaLedger.Tests.Postgres.Connections;

public class HostSwitchTests
{
    [Fact]
    public async Task No_switch_of_the_driver_and_no_time_zone_moves_a_date()
    {
        // The switches hold for a whole process, so the product runs in one whose host has set them.
        var folder = Repository.PathOf("artifacts/bin/SagaLedger.Cli/release");
        var config = JsonNode.Parse(File.ReadAllText($"{folder}/sagaledger.runtimeconfig.json"))!;
        config["runtimeOptions"]!["configProperties"]!["Npgsql.EnableLegacyTimestampBehavior"] = true;
        config["runtimeOptions"]!["configProperties"]!["Npgsql.DisableDateTimeInfinityConversions"] = true;
        using var scratch = new Scratch();
        var configPath = scratch.Write("host.runtimeconfig.json", config.ToJsonString());
        await using var node = await Node.StartAsync();
        await using var host = await NodeProcess.StartAsync(bind => new Child(
            "dotnet",
            [
                "exec", "--runtimeconfig", configPath, $"{folder}/sagaledger.dll",
                "serve", "--postgres-uri", node.PostgresUri, "--bind", bind,
            ],
            variables: new() { ["TZ"] = "Asia/Kolkata" }));

        var ledger = await host.Api.NewLedgerAsync();
        await EveryFeature.WriteAsync(ledger);
        await EveryFeature.WriteNewerAsync(ledger);

        Assert.Equal(
            await EveryFeature.ReadAsync(ledger with { Api = node.Api }), await EveryFeature.ReadAsync(ledger));
        await node.AssertSoundAsync(ledger);
    }
}
