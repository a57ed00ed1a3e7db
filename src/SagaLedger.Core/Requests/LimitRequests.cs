namespace SagaLedger.Core.Requests;

/// <summary>Sets one of the ledger's limits. It reads and writes no account, however many it covers.</summary>
public sealed record SetLimit(Limit Limit) : ExplainedRequest, ILedgerSetting
{
    public override bool NeedsFormat3() => true;

    public override void Want(Facts facts) => facts.WantLimitsOfLedger();

    public Decision Decide(LedgerDraft ledger)
    {
        var limits = ledger.Facts.LimitsOfLedger;
        var former = limits.Find(Limit.Name);
        return former is null && limits.All.Length >= Limits.LedgerLimits
            ? new Rejection(
                ErrorCodes.Validation, $"The ledger has {Limits.LedgerLimits} limits, which is the most it may have.")
            : new LimitSet(Limit.Replacing(former, ledger.NextDate));
    }
}

public sealed record DeleteLimit(string Name) : ExplainedRequest, ILedgerSetting
{
    public static Rejection NotFound(string name) => new(ErrorCodes.NotFound, $"There is no limit named {name}.");

    public override bool NeedsFormat3() => true;

    public override void Want(Facts facts) => facts.WantLimitsOfLedger();

    public Decision Decide(LedgerDraft ledger) =>
        ledger.Facts.LimitsOfLedger.Find(Name) is { } limit ? new LimitDeleted(limit) : NotFound(Name);
}
