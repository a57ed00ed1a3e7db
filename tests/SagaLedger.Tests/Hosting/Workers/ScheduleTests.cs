using SagaLedger.Hosting.Workers;

namespace SagaLedger.Tests.Hosting.Workers;

public class ScheduleTests
{
    [Theory]
    [InlineData("@every 2s", "2026-03-04T10:20:32")]
    [InlineData("@every 1h30m", "2026-03-04T11:50:30")]
    [InlineData("@hourly", "2026-03-04T11:00:00")]
    [InlineData("@daily", "2026-03-05T00:00:00")]
    [InlineData("@midnight", "2026-03-05T00:00:00")]
    [InlineData("@weekly", "2026-03-08T00:00:00")]
    [InlineData("@monthly", "2026-04-01T00:00:00")]
    [InlineData("@yearly", "2027-01-01T00:00:00")]
    [InlineData("@annually", "2027-01-01T00:00:00")]
    [InlineData("*/5 * * * *", "2026-03-04T10:25:00")]
    public void Descriptors_and_cron_fields_give_the_next_time(string text, string next) =>
        Assert.Equal(next, $"{Schedule.Parse(text).NextAfter(new(2026, 3, 4, 10, 20, 30, DateTimeKind.Utc)):s}");

    [Theory]
    [InlineData("@every")]
    [InlineData("@every 0s")]
    [InlineData("@every day")]
    [InlineData("@sometimes")]
    public void What_is_no_schedule_is_refused(string text) =>
        Assert.Throws<InvalidInputException>(() => Schedule.Parse(text));
}
