namespace SagaLedger.Tests.Cli;

public class HealthCheckTests
{
    [Fact]
    public async Task It_follows_the_variables_of_the_server_to_its_port_and_its_tls()
    {
        using var certificate = Certificates.New();
        using var scratch = new Scratch();
        Dictionary<string, string> variables = new()
        {
            ["BIND"] = $"127.0.0.1:{Ports.Next()}",
            ["TLS_CERT"] = scratch.Write("cert.pem", certificate.ExportCertificatePem()),
            ["TLS_KEY"] = scratch.Write("key.pem", certificate.KeyPem()),
            ["API_KEYS"] = "touch:write",
            ["POSTGRES_URI"] = await Servers.NewDatabaseAsync(),
        };
        await using var server = Child.SagaLedger(["serve"], variables);
        await Eventually(() => Task.FromResult(server.Printed.Contains("listening on https://")), seconds: 300);

        var up = await CheckAsync(variables);
        await server.StopAsync();
        var down = await CheckAsync(variables);

        Assert.Equal("Healthy", up.Json["status"]!.ToString());
        Assert.Equal(1, down.ExitCode);
        Assert.Matches(@"^sagaledger: https://127.0.0.1:\d+/_/healthcheck does not answer: .*\n\z", down.Errors);
    }

    [Theory]
    [InlineData("0.0.0.0", 200, 0)]
    [InlineData("[::]", 503, 1)]
    public async Task It_asks_a_server_on_every_address_by_loopback_and_believes_its_status(
        string address, int status, int exitCode)
    {
        await using var site = await LoopbackSite.StartAsync(http =>
        {
            http.Response.StatusCode = status;
            return Task.CompletedTask;
        });

        var finished = await CheckAsync(new() { ["BIND"] = $"{address}:{new Uri(site.Urls.First()).Port}" });

        Assert.Equal((exitCode, ""), (finished.ExitCode, finished.Errors));
    }

    private static async Task<Finished> CheckAsync(Dictionary<string, string> variables)
    {
        await using var check = Child.SagaLedger(["healthcheck", "--healthcheck-timeout", "60s"], variables);
        return await check.WaitAsync();
    }
}
