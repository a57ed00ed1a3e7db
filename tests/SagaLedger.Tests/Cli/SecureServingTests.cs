using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace SagaLedger.Tests.Cli;

public sealed class SecureServingTests : IDisposable
{
    private const string Secret = "s3cret-never-shown";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Binding_beyond_loopback_without_authentication_is_refused()
    {
        var refused = await Child.CliAsync("serve", "--bind", "0.0.0.0:0", "--data-dir", scratch.Folder);

        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("--allow-anonymous", refused.Errors);
    }

    [Theory]
    [InlineData("--postgres-uri", $"postgresql://app:{Secret}@127.0.0.1:PORT/ledger")]
    [InlineData("--postgres-uri", $"mysql://app:{Secret}@127.0.0.1:PORT")]
    [InlineData("--rabbitmq-uri", $"amqx://app:{Secret}@127.0.0.1:PORT")]
    [InlineData("--api-keys", $"{Secret}:admin")]
    [InlineData("--postgres-url", $"postgresql://app:{Secret}@127.0.0.1:PORT/ledger")]
    public async Task An_error_does_not_repeat_a_secret(string flag, string value)
    {
        var failed = await Child.CliAsync(
            "serve", "--data-dir", scratch.Folder, flag, value.Replace("PORT", $"{Ports.Next()}"));

        Assert.NotEqual(0, failed.ExitCode);
        Assert.NotEqual("", failed.Errors);
        Assert.DoesNotContain(Secret, failed.Output + failed.Errors);
    }

    [Fact]
    public async Task It_serves_https_with_keys_from_a_file_and_logs_none_of_them()
    {
        using var certificate = Certificates.New();
        var keys = scratch.Write(
            "keys", [0xFF, 0xFE, .. Encoding.Unicode.GetBytes($"# on call\r\n{Secret}:write\r\n")]);
        var port = Ports.Next();
        await using var server = Child.SagaLedger(
        [
            "serve", "--debug", "--bind", $"127.0.0.1:{port}", "--postgres-uri", await Servers.NewDatabaseAsync(),
            "--api-keys-file", keys, "--rabbitmq-uri", $"amqp://app:{Secret}@127.0.0.1:{Ports.Next()}",
            "--tls-cert", scratch.Write("cert.pem", certificate.ExportCertificatePem()),
            "--tls-key", scratch.Write("key.pem", certificate.KeyPem()),
        ]);
        await Eventually(() => Task.FromResult(server.Printed.Contains("listening on https://")), what: "it listens");
        using var api = new Api(new($"https://localhost:{port}"), certificate.TrustingHandler());

        (await api.PostAsync("/v2/main")).Expect(401);
        (await api.PostAsync("/v2/main", null, ("Authorization", $"Bearer {Secret}"))).Expect(204);
        var health = await api.GetAsync("/_/healthcheck");

        await server.StopAsync();
        Assert.DoesNotContain(Secret, server.Printed + health.Text);
    }

    [Fact]
    public async Task It_speaks_amqps_only_to_a_broker_whose_certificate_it_trusts_for_that_name()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "SSL_CERT_FILE chooses the trusted roots on Linux only.");
        using var certificate = Certificates.New();
        var broker = new Uri(await Servers.RabbitUriAsync());
        using var front = new TcpListener(IPAddress.Loopback, 0);
        front.Start();
        _ = ServeTlsAsync(front, certificate, broker);
        var roots = scratch.Write("roots.pem", certificate.ExportCertificatePem());

        Assert.Equal(0, await ListAsync("localhost", new() { ["SSL_CERT_FILE"] = roots }));
        Assert.Equal(1, await ListAsync("127.0.0.1", new() { ["SSL_CERT_FILE"] = roots }));
        Assert.Equal(1, await ListAsync("localhost", []));

        async Task<int> ListAsync(string host, Dictionary<string, string> variables)
        {
            var uri = $"amqps://{broker.UserInfo}@{host}:{((IPEndPoint)front.LocalEndpoint).Port}{broker.AbsolutePath}";
            await using var child = Child.SagaLedger(
                ["commands", "list", "--rabbitmq-queues", "over-tls", "--rabbitmq-uri", uri], variables);
            return (await child.WaitAsync()).ExitCode;
        }
    }

    private static async Task ServeTlsAsync(TcpListener front, X509Certificate2 certificate, Uri broker)
    {
        using var outside = await front.AcceptTcpClientAsync();
        _ = ServeTlsAsync(front, certificate, broker);
        await using var secured = new SslStream(outside.GetStream());
        await secured.AuthenticateAsServerAsync(certificate);
        using var inside = new TcpClient(broker.Host, broker.Port < 0 ? 5672 : broker.Port);
        await Task.WhenAny(secured.CopyToAsync(inside.GetStream()), inside.GetStream().CopyToAsync(secured));
    }
}
