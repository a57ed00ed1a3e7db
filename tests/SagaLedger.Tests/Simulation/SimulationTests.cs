using System.Collections.Concurrent;
using System.Globalization;

namespace SagaLedger.Tests.Simulation;

public class SimulationTests(ITestOutputHelper output)
{
    private static readonly string[] MustOccur =
    [
        "NEW_TRANSACTION", "REVERTED_TRANSACTION", "HOLD_PLACED", "HOLD_RELEASED", "TRANSFER_REJECTED",
        "COMMAND_REFUSED",
        "ACCOUNT_CHANGED", "REPLAY", "ID_REUSED", "FLOOR", "ACCOUNT_FROZEN", "ABORTED", "HOLD_SETTLED", "recovered",
        "unavailable", "idle time-out", "convoy", "BOOK_DEFINED", "BOOK_VIOLATION", "NO_POSTINGS", "script", "given up",
        "HOLD_ADJUSTED", "partial capture", "refund", "REFUND_EXCEEDS_TRANSFER", "ALREADY_REVERT", "CONDITION_FAILED",
        "ASSET_NOT_ALLOWED", "PERIOD_CLOSED", "final abort", "LIMIT_SET", "LIMIT_DELETED", "LIMIT_EXCEEDED",
        "reached Held", "reached Committed", "reached Rejected", "reached Voided", "reached Expired",
        .. from fault in new[] { "crash", "drop", "restart" }
           from side in new[] { "before", "after" }
           from call in new[] { "read", "load", "volumes", "reserve", "finalize" }
           select $"{fault} {side} {call}",
    ];

    [Fact]
    public async Task No_schedule_of_faults_loses_doubles_or_invents_money()
    {
        await WriterServices.Ready;
        if (Setting("SAGALEDGER_SIMULATION_SEED") is { } only)
        {
            var simulator = new Simulator(only);
            var failure = await Task.Run(() => Record.Exception(simulator.Run));
            simulator.Trace.ForEach(output.WriteLine);
            Assert.Null(failure);
            return;
        }

        var seeds = Setting("SAGALEDGER_SIMULATION_SEEDS") ?? 400;
        ConcurrentDictionary<string, long> seen = [];
        await Parallel.ForAsync(1, seeds + 1, (seed, _) =>
        {
            foreach (var (what, count) in Run(seed).Seen)
                seen.AddOrUpdate(what, count, (_, sum) => sum + count);

            return default;
        });

        output.WriteLine($"{seeds:N0} seeds: " + string.Join(
            ", ", seen.OrderBy(pair => pair.Key).Select(pair => $"{pair.Key.Trim()} {pair.Value:N0}")));
        Assert.All(MustOccur, what => Assert.Contains(what, seen.Keys));
    }

    [Fact]
    public async Task A_seed_is_always_the_same_run()
    {
        await WriterServices.Ready;

        await Task.Run(
            () => Assert.All(Enumerable.Range(1, 20), seed => Assert.Equal(Run(seed).Trace, Run(seed).Trace)));
    }

    private static int? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } text
            ? int.Parse(text, CultureInfo.InvariantCulture)
            : null;

    private static Simulator Run(int seed)
    {
        var simulator = new Simulator(seed);
        if (Record.Exception(simulator.Run) is { } failure)
            Assert.Fail($"Seed {seed} fails; replay it with scripts/simulate --seed {seed}\n{failure}");

        return simulator;
    }
}
