using System.Globalization;

namespace SagaLedger.WebConsole;

/// <summary>How a reconciliation is put to people, on its page and by the command.</summary>
public static class BankWording
{
    public static string Day(DateOnly day) => day.ToString("O", CultureInfo.InvariantCulture);

    public static DateOnly DayOf(Client.BankTransaction transaction) =>
        DateOnly.FromDateTime(transaction.Timestamp.UtcDateTime);

    /// <summary>The moment at which a report's balances stand.</summary>
    public static string Moment(DateTimeOffset? to) => to?.UtcDateTime switch
    {
        null => "Over all time",
        { TimeOfDay.Ticks: 0, Ticks: > 0 } midnight =>
            $"At the end of {Day(DateOnly.FromDateTime(midnight).AddDays(-1))}",
        { } time => $"Before {Display.Time(time)}",
    };

    public static string NameOf(Client.BankTransaction transaction) =>
        (transaction.Reference ?? transaction.TransferId)
        + (transaction.Reverted ? " (reverted)" : "")
        + (transaction.Reverts is { } original ? $" (reverts #{original})" : "");

    /// <summary>What the report shows, and what it has no evidence for.</summary>
    public static string Verdict(Client.ReconciliationReport report) =>
        string.Join(' ', Caveats(report).Prepend(Finding(report)));

    public static IEnumerable<string> Caveats(Client.ReconciliationReport report)
    {
        if (report is not { StatementsFrom: { } first, StatementsTo: { } afterLast, To.UtcDateTime: var to })
            yield break;

        if (to > afterLast.ToDateTime(TimeOnly.MinValue))
            yield return $"The statements end on {Day(afterLast.AddDays(-1))}, so later days are not checked.";
        if (to < first.ToDateTime(TimeOnly.MinValue))
            yield return $"The statements begin on {Day(first)}, so earlier days are not checked.";
        if (report.AssumesEarlierSettled)
            yield return $"What the ledger has from before {Day(first)} is taken as settled. No balance confirms it.";
    }

    private static string Finding(Client.ReconciliationReport report) => report switch
    {
        { StatementsTo: null } => "Not reconciled: there is no bank statement.",
        { Reconciled: true, Unexplained: null } => "Nothing is open. No file gave a balance to compare.",
        { Reconciled: true } when Caveats(report).Any() => "Nothing is open or unexplained.",
        { Reconciled: true } => "Reconciled: the bank and the ledger agree.",
        { Unexplained: null } => "Not reconciled: some items are open. No file gave a balance to compare.",
        { Unexplained.IsZero: true } => "Not reconciled: the open items explain the difference.",
        _ => "Not reconciled: no item explains part of the difference. Check that no statement is missing, and that "
            + "the ledger has the first opening balance.",
    };

    public static string Shorten(string text, int characters) => text.Length <= characters
        ? text
        : $"{text[..(char.IsHighSurrogate(text[characters - 1]) ? characters - 1 : characters)]}…";
}
