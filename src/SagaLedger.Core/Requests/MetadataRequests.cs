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

/// <summary>Sets some keys of a transaction's metadata and deletes others, in one write.</summary>
/// <param name="Deleted">A key that the transaction does not have is no fault: it is gone, as was asked.</param>
public sealed record EditMetadata(long TransactionId, Metadata Set, ImmutableArray<string> Deleted) : WriteRequest
{
    public override bool NeedsFormat3() => true;

    public override void Want(Facts facts) => facts.Transactions.Want(TransactionId);
}
