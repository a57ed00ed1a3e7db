using System.Collections.Frozen;
using System.Text;

namespace SagaLedger.Reconciliation.Files.Csv;

internal enum RowLabel
{
    None,
    Opening,
    Closing,
    Total,
}

/// <summary>The words that banks write in cells, in English, German, French, Dutch, Spanish and Italian.</summary>
internal static class CsvWords
{
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöùúûü";
    private const string Unaccented = "aaaaaaceeeeiiiinooooouuuu";
    private const int MaxWordLength = 80;

    private static readonly FrozenSet<string> Debits = Set(
        "d, dr, db, dbt, dbit, deb, debit, debits, debited, withdrawal, out, outgoing, outflow, money out, paid out, "
        + "s, soll, belastung, ausgang, af, debet, debe, cargo, debito, dare, addebito, uscita");

    private static readonly FrozenSet<string> Credits = Set(
        "c, cr, cdt, crdt, cred, credit, credits, credited, deposit, in, incoming, inflow, money in, paid in, "
        + "h, haben, gutschrift, eingang, bij, haber, abono, credito, avere, accredito, entrata");

    private static readonly FrozenSet<string> Booked = Set(
        "book, booked, posted, cleared, complete, completed, settled, executed, processed, reconciled, unreconciled, "
        + "success, successful, succeeded, paid, done, ok, final, confirmed, gebucht, umsatz gebucht, ausgeführt, "
        + "abgeschlossen, comptabilisé, comptabilisée, exécuté, validé, terminé, effectué, geboekt, verwerkt, voltooid, "
        + "contabilizado, completado, realizado, contabilizzato, eseguito, completato");

    private static readonly FrozenSet<string> NotBooked = Set(
        "pdng, pending, unposted, not booked, uncleared, processing, scheduled, authorised, authorized, reserved, "
        + "declined, denied, failed, rejected, reverted, void, voided, expired, cancelled, canceled, "
        + "offen, vorgemerkt, umsatz vorgemerkt, ausstehend, "
        + "abgelehnt, en attente, en cours, à venir, refusé, in behandeling, gereserveerd, geweigerd, pendiente, "
        + "rechazado, in attesa, in sospeso, non contabilizzato, da contabilizzare, rifiutato");

    private static readonly FrozenSet<string> Openings = Set(
        "opening balance, beginning balance, starting balance, previous balance, balance brought forward, "
        + "brought forward, anfangssaldo, anfangsbestand, alter kontostand, alter saldo, solde initial, ancien solde, "
        + "solde précédent, beginsaldo, saldo inicial, saldo anterior, saldo iniziale");

    private static readonly FrozenSet<string> Closings = Set(
        "closing balance, ending balance, final balance, balance carried forward, carried forward, endsaldo, "
        + "schlusssaldo, endbestand, neuer kontostand, neuer saldo, solde final, nouveau solde, eindsaldo, "
        + "saldo final, saldo finale");

    private static readonly FrozenSet<string> Totals = Set(
        "total, totals, subtotal, sum, balance, summe, gesamt, gesamtsumme, zwischensumme, saldo, kontostand, totaux, "
        + "solde, totaal, totales, suma, totale, totali");

    private static readonly FrozenSet<string> Qualifiers = Set(
        "grand, net, amount, available, current, transactions, withdrawals, deposits, period, month, of, for, the, on, "
        + "at, as, am, vom, zum, per, der, Umsätze, au, des, général, op, al, del");

    /// <summary>Keeps letters and digits, in lower case and without accents, so that spellings compare equal.</summary>
    public static string Fold(ReadOnlySpan<char> text)
    {
        if (text.Length > MaxWordLength)
            return "";

        var folded = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            var lower = char.ToLowerInvariant(character);
            if (char.IsLetterOrDigit(lower))
                folded.Append(lower > 'z' && Accented.IndexOf(lower) is >= 0 and var index ? Unaccented[index] : lower);
        }

        return folded.ToString();
    }

    /// <returns>Null if the cell is no mark of a debit or a credit.</returns>
    public static bool? IsDebit(string cell) => cell switch
    {
        "-" => true,
        "+" => false,
        _ => Choose(Fold(cell), Debits, Credits),
    };

    /// <returns>Null if the status is not known.</returns>
    public static bool? IsBooked(string status) => Choose(Fold(status), Booked, NotBooked);

    /// <summary>Whether only a date follows the label of a balance, unlike in "Closing balance of loan 7".</summary>
    public static bool IsBalanceLabel(string cell)
    {
        var words = cell.Split(' ').Select(word => Fold(word)).ToList();
        while (words is [.., var last] && (last.All(char.IsDigit) || Qualifiers.Contains(last) || CsvDate.IsMonth(last)))
            words.RemoveAt(words.Count - 1);

        return Choose(string.Concat(words), Openings, Closings) is not null;
    }

    /// <summary>The label of a row, where more may follow it, as in "Closing balance on 31 March".</summary>
    public static RowLabel SummaryLabel(string cell)
    {
        var folded = Fold(cell);
        if (folded.Length == 0)
            return RowLabel.None;

        if (Openings.Any(label => folded.StartsWith(label, StringComparison.Ordinal)))
            return RowLabel.Opening;

        if (Closings.Any(label => folded.StartsWith(label, StringComparison.Ordinal)))
            return RowLabel.Closing;

        // "Total debits" is a summary, but "Total Energies" is a payee.
        var words = cell.Split(' ').Select(word => Fold(word)).ToList();
        return words.Exists(Totals.Contains) && words.TrueForAll(MayQualifyTotal) ? RowLabel.Total : RowLabel.None;
    }

    private static bool MayQualifyTotal(string word) => word.All(char.IsDigit) || CsvDate.IsMonth(word)
        || Totals.Contains(word) || Qualifiers.Contains(word) || Debits.Contains(word) || Credits.Contains(word);

    private static bool? Choose(string word, FrozenSet<string> yes, FrozenSet<string> no) =>
        yes.Contains(word) ? true : no.Contains(word) ? false : null;

    private static FrozenSet<string> Set(string words) => words.Split(',').Select(word => Fold(word)).ToFrozenSet();
}
