namespace SagaLedger.Server.Messaging;

/// <summary>
/// Publishes events. When one subscriber's queue refuses an event, the broker still gives it to the others, and does
/// not say which one refused. So the event is kept for <see cref="RefusedEvents"/>, and later events go on.
/// </summary>
internal sealed class EventSender(Broker broker) : IAsyncDisposable
{
    private readonly ConfirmedPublisher publisher = new(broker);

    /// <returns>The refused events that could not be kept either, because our own queue is at a limit.</returns>
    public async Task<IReadOnlyList<OutgoingMessage>> SendAsync(IReadOnlyList<OutgoingMessage> events) =>
        await KeepAsync(await publisher.OfferAsync(events));

    /// <inheritdoc cref="SendAsync"/>
    public Task<IReadOnlyList<OutgoingMessage>> KeepAsync(IReadOnlyList<OutgoingMessage> refused) =>
        publisher.OfferAsync(
            [.. refused.Select(message => message with { Exchange = Topology.RefusedEvents, MustArrive = true })]);

    public ValueTask DisposeAsync() => publisher.DisposeAsync();
}
