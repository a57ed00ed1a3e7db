using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.Requests;

/// <param name="ClosedBefore">Null opens every period again.</param>
public sealed record ClosePeriod(DateTime? ClosedBefore) : WriteRequest, ILedgerSetting
{
    public override void Want(Facts facts)
    {
        // The head has all that it reads.
    }

    public override WriteRequest WithDate(Func<DateTimeOffset, DateTime> toMicroseconds) =>
        ClosedBefore is { } time && toMicroseconds(time) is var whole && whole != time
            ? new ClosePeriod(whole)
            : this;

    public Decision Decide(LedgerDraft ledger) => ClosedBefore > ledger.NextDate
        ? new Rejection(ErrorCodes.Validation, "closedBefore: must not be in the future")
        : new PeriodClosed(ClosedBefore);
}

/// <param name="Body">The schema as a normalised JSON object, still without its version and date.</param>
public sealed record InsertSchema(string Version, string Body) : WriteRequest, ILedgerSetting
{
    public override void Want(Facts facts) => facts.Schemas.Want(Version);

    public Decision Decide(LedgerDraft ledger) => ledger.Facts.Schemas[Version] is not null
        ? new Rejection(ErrorCodes.SchemaAlreadyExists, $"The schema {UserText.Quote(Version)} exists already.")
        : UserText.FindUnreachable(Version, "version")
            ?? (Decision)new SchemaInserted(SchemaJson.Stamp(Body, Version, ledger.NextDate));
}
