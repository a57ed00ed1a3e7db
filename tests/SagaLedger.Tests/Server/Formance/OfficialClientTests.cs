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

    [Fact]
    public async Task The_official_client_manages_exporters_and_pipelines()
    {
        await using var node = await Node.StartAsync(
            options => options with { Followers = new() { HasExporters = true } });

        var finished = await Child.RunAsync("node", ["tests/formance-sdk/pipelines.mjs", node.Api.Address.ToString()]);

        Assert.Contains("Every operation on exporters and pipelines ran", finished.Succeeded().Output);
    }
}
