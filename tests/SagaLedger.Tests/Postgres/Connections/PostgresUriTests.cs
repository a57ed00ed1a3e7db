using Npgsql;
using SagaLedger.Postgres;

namespace SagaLedger.Tests.Postgres.Connections;

public class PostgresUriTests
{
    [Theory]
    [InlineData("postgresql://db/x?target_session_attrs=read-write", null)]
    [InlineData("postgresql://a:5432,b:5433/x", "primary")]
    [InlineData("postgresql://a,b/x?target_session_attrs=any", "primary")]
    [InlineData("postgresql://a,b/x?target_session_attrs=read-write", "read-write")]
    public void Only_several_hosts_are_chosen_among_and_by_default_the_primary_is(string uri, string? target) =>
        Assert.Equal(target, PostgresUri.Parse(uri).TargetSessionAttributes);

    [Theory]
    [InlineData("postgresql://ada:what?now@db/x?sslmode=disable", "ada", "what?now")]
    [InlineData("postgresql://ada:pw@db?application_name=a@b", "ada", "pw")]
    [InlineData("postgresql://db:5432?user=ada@corp", "ada@corp", null)]
    public void A_password_may_hold_a_question_mark_and_a_query_an_at_sign(string uri, string user, string? password) =>
        Assert.Equal((user, password), (PostgresUri.Parse(uri).Username, PostgresUri.Parse(uri).Password));

    [Fact]
    public void With_no_host_it_takes_the_local_socket()
    {
        var port = Ports.Next();
        using var socket = File.Create($"/tmp/.s.PGSQL.{port}", 1, FileOptions.DeleteOnClose);
        Assert.Equal("/tmp", PostgresUri.Parse($"postgresql:///x?port={port}").Host);
    }

    [Fact]
    public async Task Root_certificates_may_be_named_by_the_variable_that_libpq_reads()
    {
        await using var child = Child.SagaLedger(
            ["verify", "--postgres-uri", "postgresql://127.0.0.1:1/x?sslmode=verify-full"],
            new() { ["PGSSLROOTCERT"] = "missing.pem" });
        Assert.Contains("PGSSLROOTCERT names does not exist", (await child.WaitAsync()).Errors);
    }

    [Theory]
    [InlineData("postgresql://:5433/x", "localhost:5433", 5433)]
    [InlineData("postgresql://a:1/x?port=2", "a:2", 2)]
    [InlineData("postgresql://a:1/x?host=b", "b:1", 1)]
    [InlineData("postgresql:///x?hostaddr=10.0.0.1", "10.0.0.1", 5432)]
    [InlineData("postgresql://%2Frun%2Fpg:1/x", "/run/pg", 1)]
    [InlineData("postgresql:///x?host=/cloudsql/project:region:db", "/cloudsql/project:region:db", 5432)]
    [InlineData("postgresql://a:1,[::1],c:3/x", "a:1,[::1],c:3", 5432)]
    [InlineData("postgresql:///x?host=a,::1,c&port=1,2,", "a:1,[::1]:2,c", 5432)]
    [InlineData("postgresql://a,b/x?port=1", "a:1,b:1", 5432)]
    [InlineData("postgresql:///x?host=a:1,b:2", "a:1,b:2", 5432)]
    public void Hosts_and_ports_pair_up_as_in_libpq(string uri, string hosts, int port) =>
        Assert.Equal((hosts, port), (PostgresUri.Parse(uri).Host, PostgresUri.Parse(uri).Port));

    [Theory]
    [InlineData("a/x", 15)]
    [InlineData("a,b/x", 3)]
    [InlineData("a/x?connect_timeout=0", 0)]
    [InlineData("a/x?connect_timeout=-1", 0)]
    [InlineData("a,b/x?connect_timeout=3600", 1_024)]
    public void A_lone_server_gets_time_to_wake_up(string rest, int seconds) =>
        Assert.Equal(seconds, PostgresUri.Parse($"postgresql://{rest}").Timeout);

    [Fact]
    public void Several_hosts_are_asked_for_their_roles_again_after_a_second()
    {
        var settings = PostgresUri.Parse("postgresql://a,b/x?load_balance_hosts=random");

        Assert.Equal((1, true), (settings.HostRecheckSeconds, settings.LoadBalanceHosts));
    }

    [Theory]
    [InlineData("keepalives=1", 0, 0)]
    [InlineData("keepalives=0&keepalives_idle=30", 0, 0)]
    [InlineData("keepalives_idle=30&keepalives_interval=10", 30, 10)]
    [InlineData("keepalives_interval=6&keepalives_count=3", 5, 2)]
    [InlineData("tcp_user_timeout=10000", 1, 1)]
    [InlineData("tcp_user_timeout=60000&keepalives_idle=15&keepalives_count=2", 15, 5)]
    [InlineData("keepalives_idle=30&host=/run/pg", 0, 0)]
    public void Nine_probes_give_up_when_libpq_would(string query, int idle, int interval)
    {
        var settings = PostgresUri.Parse($"postgresql://db/x?{query}");

        Assert.Equal((idle, interval), (settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval));
    }

    [Theory]
    [InlineData("sslmode=require&pgbouncer=true&connection_limit=1&supa=base-pooler.x", SslMode.Require)]
    [InlineData("sslmode=require&channel_binding=require&options=endpoint%3Dep-1", SslMode.Require)]
    [InlineData("sslmode=verify-full&sslrootcert=system&sslnegotiation=direct", SslMode.VerifyFull)]
    [InlineData("sslmode=require&sslrootcert=system", SslMode.VerifyFull)]
    [InlineData("sslmode=VerifyFull&sslsni=1&ssl_min_protocol_version=TLSv1.2", SslMode.VerifyFull)]
    [InlineData("client_encoding=LATIN1&schema=public&sslmode=&fallback_application_name=app", SslMode.Prefer)]
    public void What_hosted_services_write_is_accepted(string query, SslMode mode)
    {
        var settings = PostgresUri.Parse($"postgres://app:secret@db/x?{query}");

        Assert.Equal((mode, null, "UTF8"), (settings.SslMode, settings.RootCertificate, settings.ClientEncoding));
    }

    [Theory]
    [InlineData("sslcrl=revoked.pem")]
    [InlineData("service=ledger")]
    [InlineData("sslmod=require")]
    [InlineData("sslmode=requried")]
    [InlineData("sslrootcert=system&sslmode=prefer")]
    [InlineData("sslrootcert=/no/such.pem&sslmode=require")]
    [InlineData("sslnegotiation=direct")]
    [InlineData("ssl_min_protocol_version=TLSv1.3")]
    [InlineData("require_auth=oauth")]
    [InlineData("hostaddr=10.0.0.1")]
    [InlineData("port=1,2")]
    [InlineData("port=70000")]
    [InlineData("keepalives_idle=soon")]
    [InlineData("target_session_attrs=leader")]
    public void What_cannot_be_honoured_is_refused_by_name(string query)
    {
        var refusal = Assert.Throws<InvalidInputException>(() => PostgresUri.Parse($"postgres://db/x?{query}"));

        Assert.Contains(query.Split('=')[0], refusal.Message);
    }

    [Fact]
    public void A_session_that_the_server_ended_is_an_outage()
    {
        Assert.True(PostgresServer.IsOutage(new PostgresException("timeout", "FATAL", "FATAL", "25P04")));
        Assert.False(PostgresServer.IsOutage(new PostgresException("duplicate", "ERROR", "ERROR", "23505")));
    }
}
