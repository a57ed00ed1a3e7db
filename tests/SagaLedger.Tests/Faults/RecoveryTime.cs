using System.Diagnostics;

namespace SagaLedger.Tests.Faults;

/// <summary>
/// Holds a recovery to its stated time in <c>scripts/faults</c>, which runs on a quiet machine. The gate may share its
/// machine, so there the bound only catches a recovery that hangs.
/// </summary>
internal static class RecoveryTime
{
    private static readonly int Slack = Environment.GetEnvironmentVariable("SAGALEDGER_FAULT_ROUNDS") is null ? 5 : 1;

    public static void AssertWithin(this Stopwatch clock, int seconds) =>
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, seconds * Slack);
}
