namespace SagaLedger.Tests.Core;

/// <summary>A ledger that is nothing but the core: one draft, in which whatever is not known does not exist.</summary>
internal sealed class PaperLedger
{
    public static readonly DateTime Noon = new(2026, 1, 1, 12, 0, 0, DateTimeKind.Utc);

    public LedgerDraft Draft { get; } = new(LedgerFeatures.Default, Head.Empty, new Facts(), Noon);

    public PaperLedger Open(string address, Policy? policy = null, long holding = 0)
    {
        Assert.Null(Apply(Opening(address, policy)));
        Assert.Null(holding == 0 ? null : Apply(Payment("world", address, holding)));
        return this;
    }

    public Decision Decide(WriteRequest request)
    {
        for (request.Want(Draft.Facts); Draft.Facts.IsWanting; request.Want(Draft.Facts))
            Draft.Facts.MarkRestAbsent();

        return request switch
        {
            OpenAccount open => AccountRules.Open(open, Draft),
            ChangeAccount change => AccountRules.Change(change, Draft),
            DefineBook define => new BookDefined(define.Book),
            SubmitTransfer transfer => TransferRules.Submit(transfer, transfer.Terms, Draft),
            CreateTransaction transaction => TransferRules.Create(transaction, transaction.Terms, Draft),
            RevertTransaction revert => TransferRules.Revert(revert, Draft),
            CaptureHold capture => HoldRules.Capture(capture, Draft.Facts.Holds[capture.TransferId]!, Draft),
            VoidHold release => HoldRules.Void(release, Draft.Facts.Holds[release.TransferId]!, Draft),
            _ => throw new NotSupportedException(),
        };
    }

    /// <returns>The refusal's code, or null if the request was applied.</returns>
    public string? Apply(WriteRequest request, string? key = null)
    {
        var decision = Decide(request);
        if (decision.Event is not null)
            Draft.Append(decision.Event, new(key), decision.Plan?.Resolution);

        return decision.Rejection?.Code;
    }

    public string? Change(string address, AccountAction action) => Apply(new ChangeAccount(new(address), action));

    public Account Account(string address) => Draft.FindAccount(new(address))!;

    public long[] Active(string address) =>
        [.. Draft.FindPosition(new(new(address), new(Usd)))?.Active.Select(posting => (long)posting.Value.Units) ?? []];
}
