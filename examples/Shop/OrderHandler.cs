using SagaLedger.Client;
using SagaLedger.EntityFrameworkCore;

namespace Shop;

/// <summary>Keeps each order's status in step with its payment.</summary>
public sealed class OrderHandler(ShopContext db) : ILedgerHandler<TypedEvent>, ILedgerHandler<TransferRejected>
{
    // One handler for all the log's events sees them in order, so a late "Authorized" cannot replace "Paid".
    public Task HandleAsync(TypedEvent message, CancellationToken cancellationToken) => message switch
    {
        TransferHeld held => MarkAsync(held.Transfer.Id, "Authorized", cancellationToken),
        TransferExpired expired => MarkAsync(expired.Transfer.Id, "Lapsed", cancellationToken),
        TransferCommitted { Transfer.RefundOf: { } order } => MarkAsync(order, "Refunded", cancellationToken),
        TransferCommitted paid => MarkAsync(paid.Transfer.Id, "Paid", cancellationToken),
        _ => Task.CompletedTask,
    };

    public Task HandleAsync(TransferRejected message, CancellationToken cancellationToken) =>
        MarkAsync(message.Id, "Declined", cancellationToken);

    private async Task MarkAsync(string? id, string status, CancellationToken cancellation)
    {
        // The ledger has other transfers too, such as top-ups.
        if (await db.Orders.FindAsync([id], cancellation) is { } order)
            order.Status = status;
    }
}
