namespace SagaLedger.Tests.Core;

public class TimestampsTests
{
    [Theory]
    [InlineData("0001-01-01T00:00:00Z")]
    [InlineData("2026-10-20T10:00:00Z")]
    [InlineData("2026-10-20T10:00:10.1Z")]
    [InlineData("2026-10-20T10:00:00.000001Z")]
    [InlineData("2026-10-20T10:00:00.10002Z")]
    [InlineData("9999-12-31T23:59:59.999999Z")]
    public void A_time_is_written_with_only_the_digits_that_its_fraction_needs(string text) =>
        Assert.Equal(text, Timestamps.Write(Timestamps.Parse(text, "time")));

    [Fact]
    public void A_tick_below_the_microsecond_is_left_out() =>
        Assert.Equal("1970-01-01T00:00:00Z", Timestamps.Write(DateTime.UnixEpoch.AddTicks(9)));
}
