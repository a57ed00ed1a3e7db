using MassTransit;
using SagaLedger.Client;

namespace OrderSaga;

public sealed class Order : SagaStateMachineInstance
{
    public Guid CorrelationId { get; set; }

    public string State { get; set; } = "";

    /// <summary>It comes from the order's id, so a command that is sent twice holds once.</summary>
    public string HoldId => $"order-{CorrelationId}";
}

/// <summary>Holds an order's price, waits until it has shipped, and captures.</summary>
public sealed class OrderStateMachine : MassTransitStateMachine<Order>
{
    public const string Ledger = "orders";

    public OrderStateMachine()
    {
        InstanceState(order => order.State);
        Event(() => Held, held => held.CorrelateById(context => OrderOf(context.Message.Transfer.Id)));
        Event(() => Rejected, rejected => rejected.CorrelateById(context => OrderOf(context.Message.Id)));
        Event(() => Committed, paid => paid.CorrelateById(context => OrderOf(context.Message.Transfer.Id)));
        Event(() => Expired, expired => expired.CorrelateById(context => OrderOf(context.Message.Transfer.Id)));

        Initially(
            When(Placed)
                .Publish(context => HoldPrice(context.Saga, context.Message))
                .TransitionTo(Holding));

        During(Holding,
            When(Held)
                .Publish(context => new ShipOrder(context.Saga.CorrelationId))
                .TransitionTo(Shipping),
            When(Rejected)
                .Publish(context => End(context.Saga, $"declined: {context.Message.Refusal.Kind}"))
                .Finalize());

        During(Shipping,
            When(Shipped)
                .Publish(context => new CaptureHold(Ledger, context.Saga.HoldId))
                .TransitionTo(Capturing));

        During(Capturing,
            When(Committed)
                .Publish(context => End(context.Saga, "paid"))
                .Finalize());

        During(Holding, Shipping, Capturing,
            When(Expired)
                .Publish(context => End(context.Saga, "unpaid: the hold expired"))
                .Finalize());

        // Messages come at least once, so one that the order has moved past is a repeat.
        OnUnhandledEvent(context => context.Ignore());
    }

    public State Holding { get; private set; } = null!;

    public State Shipping { get; private set; } = null!;

    public State Capturing { get; private set; } = null!;

    public Event<OrderPlaced> Placed { get; private set; } = null!;

    public Event<OrderShipped> Shipped { get; private set; } = null!;

    public Event<TransferHeld> Held { get; private set; } = null!;

    public Event<TransferRejected> Rejected { get; private set; } = null!;

    public Event<TransferCommitted> Committed { get; private set; } = null!;

    public Event<TransferExpired> Expired { get; private set; } = null!;

    // The ledger's other transfers belong to no order, and MassTransit drops an event that finds no saga.
    private static Guid OrderOf(string? transferId) =>
        transferId?.Split('-', 2) is ["order", var id] && Guid.TryParse(id, out var order) ? order : Guid.AllBitsSet;

    private static SubmitTransfer HoldPrice(Order order, OrderPlaced placed) => new(Ledger)
    {
        Id = order.HoldId,
        Movements = [new(placed.Buyer, "shop", "USD/2", placed.Price)],
        Hold = new(ExpiresInSeconds: 900),
    };

    private static OrderEnded End(Order order, string outcome) => new(order.CorrelationId, outcome);
}
