namespace SagaLedger.Hosting.Commands;

/// <summary>Weighs an answer before it is made. A short command can repeat a very large transfer.</summary>
internal static class AnswerSize
{
    // The names of an item's members, and its brackets.
    private const int Overhead = 100;

    /// <returns>Roughly its length as JSON.</returns>
    public static long Of(Outcome outcome) =>
        (outcome.TransactionMetadata?.StoredBytes ?? 0)
        + (outcome.Aftermath?.Edits.Sum(edit => edit.StoredBytes) ?? 0)
        + (outcome.Balances?.Sum(balance => (2L * Overhead) + balance.Key.Address.Text.Length) ?? 0)
        + outcome switch
        {
            { Hold: { Placement.Terms: var terms } hold } => Of(terms) + hold.Steps.Sum(Of),
            { Log.Event: AccountChanged { Account: var account } } =>
                account.StoredBytes
                    + (Overhead * ((account.Policy.Floors?.Length ?? 0) + (account.Assets?.Only.Length ?? 0))),
            { Log.Event: BookDefined { Book: var book } } =>
                (Overhead * book.Assets.Length) + book.Accounts.Sum(pattern => pattern.Length + 3L),
            { Log.Event: LimitSet set } => Of(set.Limit),
            { Log.Event: LimitDeleted deleted } => Of(deleted.Limit),
            { Log: { } entry } when Transfer.Of(entry) is { Terms: var terms } => Of(terms),
            _ => 0,
        };

    // An amount is shown up to four times: as asked, captured, remaining and refunded.
    private static long Of(TransferTerms terms) => terms.Metadata.StoredBytes
        + terms.Movements.Sum(leg =>
            Overhead + leg.Source.Text.Length + leg.Destination.Text.Length + (4 * Digits(leg.Amount)))
        + (terms.Conditions?.Sum(condition =>
            Overhead + condition.Account.Text.Length + Digits(condition.Min ?? 0) + Digits(condition.Max ?? 0)) ?? 0)
        + (terms.Snapshots?.Keys.Sum(address => (long)Overhead + address.Text.Length) ?? 0);

    private static long Of(Limit limit) =>
        (3 * Overhead) + limit.Covers!.Metadata.StoredBytes + limit.Covers.Accounts.Sum(pattern => pattern.Length + 3L);

    private static long Of(HoldStep step) => Overhead + (step.CaptureId?.Length ?? 0) + step.Amounts.Sum(Digits);

    private static long Digits(Amount amount) => 2 + (amount.Units.GetBitLength() / 3);
}
