using SagaLedger.Hosting.Operations;

namespace SagaLedger.WebConsole.Actions;

/// <summary>Freezes, unfreezes or closes an account, at the version that was shown.</summary>
internal sealed class AccountChange(Visit visit, AccountAction change) : ConsoleAction(visit)
{
    public override string Back => Visit.Links.Account(new(Target));

    private string Done => change switch
    {
        AccountAction.Freeze => "frozen",
        AccountAction.Unfreeze => "unfrozen",
        _ => "closed",
    };

    public override async Task<Question> AskAsync()
    {
        var (view, account) = await FindAsync();
        var standing = account.IsClosed ? "closed"
            : account.IsFrozen ? change == AccountAction.Freeze ? "frozen" : null
            : change == AccountAction.Unfreeze ? "not frozen" : null;
        if (standing is not null)
        {
            var last = view.Versions.Items[0].Version;
            throw new ImpossibleActionException(
                $"{Target} is {standing} already. It was last changed at {Display.Time(last.Date)}"
                + (last.Signature?.Actor is { } actor ? $" by {actor}." : "."));
        }

        var (button, consequence) = change switch
        {
            AccountAction.Freeze =>
                ("Freeze", "It will neither send nor receive until it is unfrozen. Its holds can still be voided."),
            AccountAction.Unfreeze => ("Unfreeze", "It will send and receive again."),
            _ => ("Close for good", "Closing is final. It needs an account with no money, no debt and no holds."),
        };
        var (incoming, money) = (Sum(view, balance => balance.Incoming), Sum(view, balance => balance.Ledger));
        return new($"{change} {Target}?", button, consequence, $"It has {money ?? "no money"}.")
        {
            Shown = $"{account.Version} {Warned(view)}",
            Warning = change == AccountAction.Unfreeze || incoming is null
                ? null
                : $"Holds of {incoming} are on their way to it. Their captures will be refused while it is {Done}.",
        };
    }

    public override async Task<Answer<Notice>> TakeAsync(WriteContext context)
    {
        var shown = Shown.Split(' ', 2);
        var version = (int)Math.Min(Words.ParseNumber(shown[0], "shown"), int.MaxValue);
        var (view, account) = await FindAsync();
        return account.Version == version && shown[^1] != Warned(view)
            ? Changed
            : await RunAsync(LedgerCommand.Change(Target, change, version), context, _ => $"The account was {Done}.");
    }

    private static string? Sum(AccountView view, Func<Balance, Amount> of) =>
        view.Balances.Where(b => !of(b).IsZero).Select(b => Display.Money(of(b), b.Asset)).ToList()
            is [_, ..] amounts ? Display.Some(amounts, most: 5) : null;

    // A hold on its way changes no version. Closing is final, so it asks again; a freeze is urgent, and can be undone.
    private string Warned(AccountView view) =>
        change == AccountAction.Close ? Sum(view, balance => balance.Incoming) ?? "" : "";

    private async Task<(AccountView, Account)> FindAsync() =>
        await Ledger.Views.FindAccountAsync(new(new(Target), null, AsOf: null, Period: default, new(1), new(1), new(1)))
            is { Account: { } account } view
            ? (view, account)
            : throw new MissingPageException($"There is no account {UserText.Quote(Target)}.");
}
