namespace SagaLedger.RabbitMq.Events;

/// <summary>
/// Publishes events. When one subscriber's queue refuses an event, the broker still gives it to the others, and does
/// not say which one refused. So the event is kept for <see cref="RefusedEvents"/>, and later events go on.
/// </summary>
internal sealed class EventSender(Broker broker) : IAsyncDisposable
{
    // A quorum queue also refuses messages while it elects a leader. One that goes on refusing is at a limit.
    private const int TriesDuringAnElection = 15;

    private readonly ConfirmedPublisher publisher = new(broker);
    private volatile bool isAtLimit;

    /// <returns>The refused events that could not be kept either, because our own queue is at a limit.</returns>
    public async Task<IReadOnlyList<OutgoingMessage>> SendAsync(IReadOnlyList<OutgoingMessage> events) =>
        await KeepAsync(await publisher.OfferAsync(events));

    /// <inheritdoc cref="SendAsync"/>
    public async Task<IReadOnlyList<OutgoingMessage>> KeepAsync(IReadOnlyList<OutgoingMessage> refused)
    {
        if (refused.Count == 0)
            return refused;

        var unkept = await publisher.OfferAsync(
            [.. refused.Select(message => message with { Exchange = Topology.RefusedEvents, MustArrive = true })]);
        for (var tries = 1; unkept.Count > 0 && !isAtLimit && tries < TriesDuringAnElection; tries++)
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
            unkept = await publisher.OfferAsync(unkept);
        }

        isAtLimit = unkept.Count > 0;
        return unkept;
    }

    public ValueTask DisposeAsync() => publisher.DisposeAsync();
}
