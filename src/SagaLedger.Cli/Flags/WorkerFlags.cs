using SagaLedger.Hosting.Workers;

namespace SagaLedger.Cli.Flags;

internal static class WorkerFlags
{
    private static readonly ScheduleOptions Defaults = new();

    private static readonly Flag<Schedule> HasherSchedule = Flag.Of(
        "--worker-async-block-hasher-schedule", "CRON",
        "When to hash the logs of ledgers with HASH_LOGS=ASYNC [default: every minute]",
        Schedule.Parse, Defaults.BlockHasher);

    private static readonly Flag<int> MaxBlockSize = Flag.Number(
        "--worker-async-block-hasher-max-block-size", "The most log entries in a hashed block", Defaults.MaxBlockSize);

    private static readonly Flag<Schedule> CleanUpSchedule = Flag.Of(
        "--worker-bucket-cleanup-schedule", "CRON", "When to erase deleted buckets for good [default: every hour]",
        Schedule.Parse, Defaults.BucketCleanUp!);

    private static readonly Flag<TimeSpan> Retention =
        Flag.Duration("--worker-bucket-cleanup-retention-period", "How long a deleted bucket can be restored", "720h");

    public static Option[] All => [HasherSchedule, MaxBlockSize, CleanUpSchedule, Retention];

    public static ScheduleOptions Read(ParseResult line) => new()
    {
        BlockHasher = HasherSchedule.Of(line),
        MaxBlockSize = MaxBlockSize.Of(line),
        BucketCleanUp = CleanUpSchedule.Of(line),
        BucketRetention = Retention.Of(line),
    };
}
