using Npgsql;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Private;

namespace SagaLedger.Tests.Postgres.Connections;

public class PostgresTlsTests
{
    private const string IsEncrypted = "select ssl from pg_stat_ssl where pid = pg_backend_pid()";

    [Fact]
    public async Task A_server_is_trusted_as_libpq_would_trust_it()
    {
        using var own = Certificates.New();
        using var other = Certificates.New();
        using var scratch = new Scratch();
        var right = scratch.Write("right.pem", own.ExportCertificatePem());
        var wrong = scratch.Write("wrong.pem", other.ExportCertificatePem());
        var port = Ports.Next();
        using var postgres = new OwnPostgres("shared_buffers=16MB");
        var home = Path.GetFullPath($"{(await Database.QueryAsync(postgres.Uri, "show data_directory"))[0]}/../..");

        // The server writes its own files, so that they have the owner and the mode that it insists on.
        await Database.ExecuteAsync(postgres.Uri, $"""
            {Writing("server.crt", own.ExportCertificatePem())}
            {Writing("server.key", own.KeyPem())}
            {Writing("pg_hba.conf", "local all all trust\nhost all all 127.0.0.1/32 scram-sha-256")}
            alter role sagaledger password 'secret';
            """);
        postgres.Cluster.Stop();
        new PostgresCluster(home)
        {
            Settings = ["shared_buffers=16MB", "listen_addresses=127.0.0.1", $"port={port}", "ssl=on"],
        }.Start();

        Assert.Equal("t", await TryAsync("127.0.0.1", "ssl=true"));
        Assert.Equal("f", await TryAsync("127.0.0.1", "sslmode=disable"));
        Assert.Equal("t", await TryAsync("127.0.0.1", $"sslmode=require&sslrootcert={right}"));
        Assert.Equal("refused", await TryAsync("127.0.0.1", $"sslmode=require&sslrootcert={wrong}"));
        Assert.Equal("refused", await TryAsync("127.0.0.1", $"ssl=true&sslrootcert={wrong}"));
        Assert.Equal("t", await TryAsync("localhost", $"sslmode=verify-full&sslrootcert={right}"));
        Assert.Equal("refused", await TryAsync("127.0.0.1", $"sslmode=verify-full&sslrootcert={right}"));
        Assert.Equal("refused", await TryAsync("localhost", "sslrootcert=system"));
        Assert.Equal("t", await TryAsync("127.0.0.1", "channel_binding=require&require_auth=scram-sha-256"));
        Assert.Equal("refused", await TryAsync("127.0.0.1", "require_auth=!scram-sha-256"));
        Assert.Equal("t", await TryAsync("", $"host=127.0.0.1,127.0.0.1&port={Ports.Next()},{port}"));
        Assert.Equal("t", await TryAsync("127.0.0.1", "keepalives_idle=99999&tcp_user_timeout=1&connect_timeout=0"));
        Assert.Equal("f", await TryAsync("", $"host={postgres.Cluster.SocketFolder}&ssl=true&keepalives_idle=9"));

        var untrusted = await Child.CliAsync("migrate", "--postgres-uri", UriOf("localhost", "sslmode=verify-full"));
        Assert.Contains("add sslrootcert=FILE", untrusted.Errors);

        if (OperatingSystem.IsLinux())
        {
            await using var migrate = Child.SagaLedger(
                ["migrate", "--postgres-uri", UriOf("localhost", "sslrootcert=system")],
                new() { ["SSL_CERT_FILE"] = right });
            (await migrate.WaitAsync()).Succeeded();
        }

        string UriOf(string host, string query) => $"postgresql://sagaledger:secret@{host}:{port}/postgres?{query}";

        async Task<string> TryAsync(string host, string query)
        {
            try
            {
                return (await Database.QueryAsync(UriOf(host, query), IsEncrypted)).Single();
            }
            catch (NpgsqlException refusal) when (PostgresServer.IsOutage(refusal))
            {
                return "refused";
            }
        }
    }

    private static string Writing(string file, string text) =>
        $"copy (select string_to_table('{text}', E'\\n')) to program 'umask 077; cat > {file}';";
}
