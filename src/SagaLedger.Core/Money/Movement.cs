namespace SagaLedger.Core.Money;

/// <summary>An amount of one asset that leaves one account and arrives in another.</summary>
public sealed record Movement(Address Source, Address Destination, Asset Asset, Amount Amount)
{
    public Movement Reversed() => this with { Source = Destination, Destination = Source };
}
