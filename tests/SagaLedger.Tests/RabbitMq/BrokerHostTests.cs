using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SagaLedger.RabbitMq;

namespace SagaLedger.Tests.RabbitMq;

[Collection(nameof(BrokerTest))]
public class BrokerHostTests
{
    [Theory]
    [InlineData("amqp://u:p@a", "u:p a:5672 /")]
    [InlineData("amqp://u:p@a/", "u:p a:5672 /")]
    [InlineData("amqp://u:p@a/%2f", "u:p a:5672 /")]
    [InlineData("amqp://u:p,q@a:1,b/v", "u:p,q a:1 v", "u:p,q b:5672 v")]
    [InlineData("amqps://u:p@a, b:2/v", "u:p a:5671 v", "u:p b:2 v")]
    [InlineData("amqp://u:p@a/v, amqp://w:x@b,c:3/v", "u:p a:5672 v", "w:x b:5672 v", "w:x c:3 v")]
    public void A_uri_may_list_hosts_and_uris_may_be_listed(string text, params string[] expected) => Assert.Equal(
        expected,
        new BrokerOptions(text).Hosts.Select(BrokerOptions.ToFactory)
            .Select(to => $"{to.UserName}:{to.Password} {to.HostName}:{to.Endpoint.Port} {to.VirtualHost}"));

    [Theory]
    [InlineData("amqp://u:secret@a,,b", "commas between hosts")]
    [InlineData("amqp://u:secret@a:port", "commas between hosts")]
    [InlineData("http://u:secret@a", "commas between hosts")]
    [InlineData("amqps://u:secret@a,amqp://u:secret@b", "TLS")]
    [InlineData("amqp://u:secret@a,amqp://u:secret@b/v", "virtual hosts")]
    public void A_list_that_is_not_one_cluster_is_refused_without_its_password(string text, string cause)
    {
        var message = Assert.Throws<InvalidInputException>(() => new BrokerOptions(text)).Message;

        Assert.Contains(cause, message);
        Assert.DoesNotContain("secret", message);
    }

    [Fact]
    public async Task A_node_whose_first_host_is_dead_uses_the_next()
    {
        var live = await Servers.RabbitUriAsync();
        var hosts = live.Replace("@", $"@127.0.0.1:{Ports.Next()},");
        await using var node = await Node.StartAsync(options => options with { Broker = new(hosts) });
        await using var rabbit = await Rabbit.ConnectAsync(live);
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("shop");
        var events = await rabbit.ListenAsync($"{ledger.Name}.transfer.#");

        await rabbit.SendAsync(new { ledger = ledger.Name, id = "a", movements = new[] { Leg("world", "shop", 1) } });

        Assert.Equal("transfer.committed", (await events.WaitForAsync(1))[0].Type);
    }

    [Fact]
    public async Task Each_host_must_have_a_certificate_for_its_own_name()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only there does SSL_CERT_FILE make a certificate trusted.");
        var broker = new Uri(await Servers.RabbitUriAsync());
        using var scratch = new Scratch();
        using var certificate = CertificateFor("localhost");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _ = ServeTlsAsync(listener, certificate, broker);
        var port = ((IPEndPoint)listener.LocalEndpoint).Port;
        var trust = new Dictionary<string, string>
        {
            ["SSL_CERT_FILE"] = scratch.Write("trusted.pem", certificate.ExportCertificatePem()),
        };

        var wrongNameLast = await ListAsync($"localhost:{Ports.Next()},127.0.0.1:{port}");
        var rightNameLast = await ListAsync($"127.0.0.1:{port},localhost:{port}");

        Assert.Equal((1, 0), (wrongNameLast.ExitCode, rightNameLast.ExitCode));
        Assert.Contains("certificate", wrongNameLast.Errors);

        async Task<Finished> ListAsync(string hosts)
        {
            var uri = $"amqps://{broker.UserInfo}@{hosts}{broker.AbsolutePath}";
            await using var child = Child.SagaLedger(["commands", "list", "--rabbitmq-uri", uri], trust);
            return await child.WaitAsync();
        }
    }

    private static X509Certificate2 CertificateFor(string host)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={host}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    // Ends TLS in front of the broker, for one connection at a time, until the listener stops.
    private static async Task ServeTlsAsync(TcpListener listener, X509Certificate2 certificate, Uri broker)
    {
        while (true)
        {
            using var client = await listener.AcceptTcpClientAsync();
            using var upstream = new TcpClient();
            await using var tls = new SslStream(client.GetStream());
            try
            {
                await tls.AuthenticateAsServerAsync(certificate);
                await upstream.ConnectAsync(broker.Host, broker.IsDefaultPort ? 5672 : broker.Port);
                await Task.WhenAny(tls.CopyToAsync(upstream.GetStream()), upstream.GetStream().CopyToAsync(tls));
            }
            catch (Exception refused) when (refused is AuthenticationException or IOException)
            {
                // The client did not accept the name.
            }
        }
    }
}
