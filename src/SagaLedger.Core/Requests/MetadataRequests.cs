namespace SagaLedger.Core.Requests;

/// <summary>An account or a transaction: exactly one member is set.</summary>
public sealed record MetadataTarget(Address? Account = null, long? TransactionId = null)
{
    public void Want(Facts facts)
    {
        if (Account is { } address)
            facts.Accounts.Want(address);
        else
            facts.Transactions.Want(TransactionId!.Value);
    }
}

public sealed record SetMetadata(MetadataTarget Target, Metadata Metadata) : WriteRequest
{
    public override void Want(Facts facts) => Target.Want(facts);
}

public sealed record DeleteMetadata(MetadataTarget Target, string Key) : WriteRequest
{
    public override void Want(Facts facts) => Target.Want(facts);
}
