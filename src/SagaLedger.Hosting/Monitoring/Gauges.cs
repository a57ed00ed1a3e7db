using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using SagaLedger.Engine;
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
        Add("sagaledger.writer.queue.depth", null, "Writes that wait in the node", "ledger", () =>
            ledgers.Opened.DistinctBy(ledger => ledger.Name)
                .Select(ledger => (ledger.Name, (double)ledger.Commands.WaitingWrites)));

        Add("sagaledger.oldest_reserved_saga.age", "s", "How long unfinished writes have been reserved", "ledger", () =>
            sweeper.Backlogs.Select(
                backlog => (backlog.Ledger, (clock.GetUtcNow() - backlog.ReservedSince)?.TotalSeconds ?? 0)));

        Add("sagaledger.oldest_snapshot.age", null, "Transactions since the oldest open snapshot", "server", () =>
            sweeper.SnapshotAges);
    }

    public void Add(
        string name, string? unit, string description, string tag, Func<IEnumerable<(string Label, double Value)>> read)
    {
        readers[name] = read;
        var labels = new BoundedLabels();
        meter.CreateObservableGauge(
            name, () =>
                read().GroupBy(gauge => labels.Of(gauge.Label), gauge => gauge.Value).Select(Worst), unit, description);

        Measurement<double> Worst(IGrouping<string, double> values) =>
            new(values.Max(), new KeyValuePair<string, object?>(tag, values.Key));
    }

    public Dictionary<string, Dictionary<string, double>> Snapshot() =>
        readers.ToDictionary(
            gauge => gauge.Key, gauge => gauge.Value().DistinctBy(value => value.Label).ToDictionary());
}
