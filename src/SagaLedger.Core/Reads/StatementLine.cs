namespace SagaLedger.Core.Reads;

/// <param name="TransferId">The id or idempotency key of the transaction, if it had one.</param>
/// <param name="Balance">The position's balance after it.</param>
public sealed record StatementLine(
    Transaction Transaction, string? TransferId, string? Reference, Volumes Moved, Amount Balance)
{
    /// <summary>The other ends of the position's movements, with the largest leg first.</summary>
    public List<Address> CounterpartiesOf(PositionKey position)
    {
        var (own, asset) = position;
        var parties = Transaction.Movements
            .Where(leg => leg.Asset == asset && (leg.Source == own) != (leg.Destination == own))
            .AggregateBy(leg => leg.Source == own ? leg.Destination : leg.Source, Amount.Zero, Add)
            .OrderByDescending(party => party.Value)
            .ToList();

        // A leg of zero names a party only where nothing moved at all.
        return [.. parties.Where(party => !party.Value.IsZero || parties[0].Value.IsZero).Select(party => party.Key)];

        static Amount Add(Amount sum, Movement leg) => sum + leg.Amount;
    }
}
