namespace SagaLedger.Testing;

/// <summary>
/// A date that the test moves. Timers stay real, so the ledger's retries and background work go on. Each reading is a
/// millisecond after the last, so that what happens later is always dated later.
/// </summary>
internal sealed class TestClock(DateTimeOffset start) : TimeProvider
{
    private long ticks = start.UtcTicks - (start.UtcTicks % TimeSpan.TicksPerMillisecond);

    public override DateTimeOffset GetUtcNow() =>
        new(Interlocked.Add(ref ticks, TimeSpan.TicksPerMillisecond), TimeSpan.Zero);

    public void Advance(TimeSpan time) => Interlocked.Add(ref ticks, time.Ticks);
}
