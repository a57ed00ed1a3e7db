namespace SagaLedger.Tests.Server.Formance;

public class OfficialClientTests
{
    [Fact]
    public async Task The_official_client_runs_every_supported_operation()
    {
        await using var node = await Node.StartAsync();

        var finished = await Child.RunAsync("node", ["tests/formance-sdk/operations.mjs", node.Api.Address.ToString()]);

        Assert.Contains("Every supported operation ran", finished.Succeeded().Output);
    }
}
