using SagaLedger.Postgres;

namespace SagaLedger.Tests.Postgres.Connections;

public class PostgresUriTests
{
    [Theory]
    [InlineData("postgresql://db/x?target_session_attrs=read-write", null)]
    [InlineData("postgresql://a:5432,b:5433/x", "primary")]
    [InlineData("postgresql://a,b/x?target_session_attrs=read-write", "read-write")]
    public void Only_several_hosts_are_chosen_among_and_by_default_the_primary_is(string uri, string? target) =>
        Assert.Equal(target, PostgresUri.Parse(uri).TargetSessionAttributes);

    [Fact]
    public void A_session_that_the_server_ended_is_an_outage()
    {
        Assert.True(PostgresServer.IsOutage(new Npgsql.PostgresException("timeout", "FATAL", "FATAL", "25P04")));
        Assert.False(PostgresServer.IsOutage(new Npgsql.PostgresException("duplicate", "ERROR", "ERROR", "23505")));
    }
}
