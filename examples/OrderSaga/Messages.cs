namespace OrderSaga;

public sealed record OrderPlaced(Guid CorrelationId, string Buyer, long Price);

public sealed record ShipOrder(Guid CorrelationId);

public sealed record OrderShipped(Guid CorrelationId);

public sealed record OrderEnded(Guid CorrelationId, string Outcome);
