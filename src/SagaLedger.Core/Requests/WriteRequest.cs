using System.Text.Json.Serialization;

namespace SagaLedger.Core.Requests;

/// <summary>
/// Anything that may append to a ledger's log. It has been checked for form, but not against the ledger.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(SubmitTransfer), "transfer")]
[JsonDerivedType(typeof(CreateTransaction), "transaction")]
[JsonDerivedType(typeof(RevertTransaction), "revert")]
[JsonDerivedType(typeof(CaptureHold), "capture")]
[JsonDerivedType(typeof(AdjustHold), "adjust")]
[JsonDerivedType(typeof(VoidHold), "void")]
[JsonDerivedType(typeof(ExpireHold), "expire")]
[JsonDerivedType(typeof(OpenAccount), "openAccount")]
[JsonDerivedType(typeof(ChangeAccount), "changeAccount")]
[JsonDerivedType(typeof(DefineBook), "defineBook")]
[JsonDerivedType(typeof(SetMetadata), "setMetadata")]
[JsonDerivedType(typeof(EditMetadata), "editMetadata")]
[JsonDerivedType(typeof(DeleteMetadata), "deleteMetadata")]
[JsonDerivedType(typeof(ClosePeriod), "closePeriod")]
[JsonDerivedType(typeof(InsertSchema), "insertSchema")]
[JsonDerivedType(typeof(SetLimit), "setLimit")]
[JsonDerivedType(typeof(DeleteLimit), "deleteLimit")]
public abstract record WriteRequest
{
    /// <summary>
    /// Asks for what deciding will read. It is called again after each load, until it asks for no more.
    /// </summary>
    public abstract void Want(Facts facts);

    /// <summary>Whether a node of format 2 would overlook a part of it, and so must not recover it.</summary>
    public virtual bool NeedsFormat3() => false;

    /// <summary>The request with the date that its sender gave, if it has one, brought to whole microseconds.</summary>
    public virtual WriteRequest WithDate(Func<DateTimeOffset, DateTime> toMicroseconds) => this;
}

/// <summary>
/// A change of the ledger's own settings. It moves no money, and its rule reads nothing but the ledger.
/// </summary>
public interface ILedgerSetting
{
    Decision Decide(LedgerDraft ledger);
}

/// <summary>A request whose sender may say why.</summary>
public abstract record ExplainedRequest : WriteRequest
{
    public string? Reason { get; init; }
}

/// <summary>Appends an entry of an exported log as it stands.</summary>
public sealed record ImportEntry(LogEntry Entry) : WriteRequest
{
    public override void Want(Facts facts)
    {
        // An entry that lacks a member is refused before anything is looked up.
        if (!EventShapes.IsWhole(Entry.Event))
            return;

        Projection.Want(Entry, facts);
        if (Entry.Key is not null)
            facts.Keys.Want(Entry.Key);

        if (Entry.Event.ClaimedReference() is { } reference)
            facts.References.Want(reference);

        if (Entry.Event is TransactionEvent { Transaction.Id: var id })
            facts.Transactions.Want(id);
        if (Entry.Event is NewTransaction { Origin.RefundOf: { } original })
            RefundRules.Want(original, facts);
    }
}
