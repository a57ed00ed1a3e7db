using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.Hosting.Monitoring;

/// <summary>What is waiting right now. Each is read from memory, so a scrape costs the database nothing.</summary>
internal sealed class Gauges
{
    private readonly ConcurrentDictionary<string, Func<IEnumerable<(string Label, double Value)>>> readers = [];
    private readonly Meter meter;

    public Gauges(Meter meter, LedgerRegistry ledgers, Sweeper sweeper, TimeProvider clock)
    {
        this.meter = meter;
        Add("sagaledger.writer.queue.depth", null, "Writes that wait for a turn", "ledger", () =>
            ledgers.Opened.DistinctBy(ledger => ledger.Name)
                .Select(ledger => (ledger.Name, (double)ledger.Commands.WaitingWrites)));

        Add("sagaledger.oldest_reserved_saga.age", "s", "How long the turn in flight has been reserved", "ledger", () =>
            sweeper.Backlogs.Select(
                backlog => (backlog.Ledger, (clock.GetUtcNow() - backlog.ReservedSince)?.TotalSeconds ?? 0)));
    }

    public void Add(
        string name, string? unit, string description, string tag, Func<IEnumerable<(string Label, double Value)>> read)
    {
        readers[name] = read;
        meter.CreateObservableGauge(name, () => read().Select(Measure), unit, description);

        Measurement<double> Measure((string Label, double Value) gauge) =>
            new(gauge.Value, new KeyValuePair<string, object?>(tag, gauge.Label));
    }

    public Dictionary<string, Dictionary<string, double>> Snapshot() =>
        readers.ToDictionary(
            gauge => gauge.Key, gauge => gauge.Value().DistinctBy(value => value.Label).ToDictionary());
}
