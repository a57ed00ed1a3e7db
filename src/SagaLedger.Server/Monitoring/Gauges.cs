using System.Diagnostics.Metrics;
using SagaLedger.Server.Messaging;
using SagaLedger.Server.Workers;

namespace SagaLedger.Server.Monitoring;

/// <summary>What is waiting right now. Each is read from memory, so a scrape costs the database nothing.</summary>
internal sealed class Gauges
{
    private readonly Dictionary<string, Func<IEnumerable<(string Label, double Value)>>> readers = [];

    public Gauges(Meter meter, LedgerRegistry ledgers, Sweeper sweeper, TimeProvider clock, Broker? broker = null)
    {
        Add("sagaledger.writer.queue.depth", null, "Writes that wait for a turn", "ledger", () =>
            ledgers.Opened.DistinctBy(ledger => ledger.Name)
                .Select(ledger => (ledger.Name, (double)ledger.Writer.WaitingWrites)));
        Add("sagaledger.oldest_reserved_saga.age", "s", "How long the turn in flight has been reserved", "ledger", () =>
            sweeper.Backlogs.Select(
                backlog => (backlog.Ledger, (clock.GetUtcNow() - backlog.ReservedSince)?.TotalSeconds ?? 0)));

        if (broker is null)
            return;

        Add("sagaledger.event.lag", null, "Log entries whose events are not yet published", "ledger", () =>
            sweeper.Backlogs.Select(backlog => (backlog.Ledger, (double)backlog.UnpublishedLogs)));
        Add("sagaledger.broker.queue.depth", null, "Messages that wait in one of our queues", "queue", () =>
            broker.QueueDepths.Select(queue => (queue.Key, (double)queue.Value)));

        void Add(
            string name,
            string? unit,
            string description,
            string label,
            Func<IEnumerable<(string Label, double Value)>> read)
        {
            readers[name] = read;
            meter.CreateObservableGauge(
                name,
                () => read().Select(gauge =>
                    new Measurement<double>(gauge.Value, new KeyValuePair<string, object?>(label, gauge.Label))),
                unit,
                description);
        }
    }

    public Dictionary<string, Dictionary<string, double>> Snapshot() =>
        readers.ToDictionary(
            gauge => gauge.Key, gauge => gauge.Value().DistinctBy(value => value.Label).ToDictionary());
}
