namespace SagaLedger.WebConsole.Actions;

internal sealed class Refund(Visit visit) : PaymentAction(visit)
{
    public override async Task<Question> AskAsync()
    {
        var view = await FindAsync(PaymentChoices.WhyNoRefund);
        var question = new Question(
            $"Refund {Target}?", "Refund", "This money will move back. Lower an amount to refund a part.");
        var legs = view.Transfer.Terms.Movements.With(view.Refundable).Select(leg => leg.Reversed());
        return About(view, question, legs, isEditable: true);
    }

    // A refund is a transfer of its own, which keeps a reason in its metadata.
    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var request = new Client.RefundRequest
        {
            Id = context.Key,
            Amounts = await ReadAmountsAsync(),
            Metadata = new Dictionary<string, string> { ["reason"] = context.Reason! },
            IfUnchanged = Figures,
        };
        return await RunAsync(
            LedgerCommand.Refund(Target, request),
            context with { Reason = null },
            receipt => $"The payment was refunded. {Moved(receipt)}");
    }
}

internal sealed class Revert(Visit visit) : PaymentAction(visit)
{
    public override string Back => Visit.Links.Transaction(Number);

    private long Number => Words.ParseNumber(Target, "target");

    public override async Task<Question> AskAsync()
    {
        var view = await Ledger.Views.FindTransferAsync(id: null, Number)
            ?? throw new MissingPageException($"There is no transaction {Number}.");
        if (view.WhyNoRevert(Number) is { } reason)
            throw new ImpossibleActionException(reason);

        var owner = view.Transfer.Id is { } id ? $" of {id}" : "";
        var question = new Question(
            $"Revert transaction #{Number}{owner}?", "Revert", "A new transaction will move this money back.");
        var legs = view.Transfer.Terms.Movements.At(view.AmountsOf(Number)).Select(leg => leg.Reversed());
        return About(view, question, legs, isEditable: false);
    }

    // Strict mode asks a revert for a schema's version, though no chart applies to one.
    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var newest = await Ledger.Schemas.ListAsync(
            new(Filter.None, Pit: null, new("created_at", Descending: true), new(1)));
        var version = newest.Items.SingleOrDefault()?.Version;
        return await RunAsync(
            LedgerCommand.Revert(Number, ifUnchanged: Figures) with { SchemaVersion = version },
            context,
            receipt => $"The transaction was reverted. {Moved(receipt)}");
    }
}
