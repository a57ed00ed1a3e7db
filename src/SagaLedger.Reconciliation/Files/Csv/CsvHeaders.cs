using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Csv;

internal enum ColumnRole
{
    BookingDate,
    Date,
    TransactionDate,
    ValueDate,
    Amount,
    Debit,
    Credit,
    Sign,

    /// <summary>The kind of entry, which in some files is all that tells a debit from a credit.</summary>
    Kind,
    Fee,
    Balance,
    Currency,

    /// <summary>"Valuta" is the value date in German, and the currency in Dutch and Italian.</summary>
    ValueDateOrCurrency,
    Status,

    /// <summary>A remark, in which some banks say that a row is pending.</summary>
    Info,
    Account,

    /// <summary>The holder's account, unless it follows the other party's name.</summary>
    LikelyAccount,

    /// <summary>The other party's account, unless it comes before the amount and all text.</summary>
    PossibleAccount,
    Reference,
    Text,
}

/// <param name="Rank">Its place among the known headers, which orders text whatever the order of the columns.</param>
/// <param name="Currency">The currency that the header names, as in "Amount (EUR)".</param>
internal sealed record KnownHeader(ColumnRole Role, int Rank, string? Currency = null);

/// <summary>The headers that are recognised, in English, German, French, Dutch, Spanish and Italian.</summary>
internal static partial class CsvHeaders
{
    public static readonly (ColumnRole Role, string Headers)[] Vocabulary =
    [
        (ColumnRole.BookingDate,
            "booking date, book date, booked, booked at, booked on, date booked, posting date, post date, posted date, "
            + "date posted, entry date, completed date, Buchungstag, Buchungsdatum, Buchung, date comptable, "
            + "date de comptabilisation, boekdatum, boekingsdatum, fecha contable, data contabile, data registrazione"),
        (ColumnRole.Date, "date, date time, day, Datum, fecha, data"),
        (ColumnRole.TransactionDate,
            "transaction date, trans date, txn date, payment date, timestamp, Umsatzdatum, Transaktionsdatum, "
            + "date opération, date d'opération, date de l'opération, transactiedatum, fecha operación, "
            + "fecha de operación, data operazione"),
        (ColumnRole.ValueDate,
            "value date, effective date, Wertstellung, Wertstellungsdatum, Valutadatum, date valeur, date de valeur, "
            + "rentedatum, fecha valor, data valuta"),
        (ColumnRole.Amount,
            "amount, transaction amount, net amount, net, value, Betrag, Umsatz, Buchungsbetrag, montant, bedrag, "
            + "transactiebedrag, importe, monto, importo"),
        (ColumnRole.Debit,
            "debit, debits, debit amount, amount debit, dr, withdrawal, withdrawals, withdrawal amount, money out, "
            + "paid out, amount out, out, outflow, Soll, Belastung, Ausgang, montant débit, af, debet, debe, cargo, "
            + "cargos, débito, dare, addebiti, uscite"),
        (ColumnRole.Credit,
            "credit, credits, credit amount, amount credit, cr, deposit, deposits, deposit amount, money in, paid in, "
            + "amount in, in, inflow, Haben, Gutschrift, Eingang, montant crédit, bij, haber, abono, abonos, "
            + "crédito, avere, accrediti, entrate"),
        (ColumnRole.Sign,
            "debit/credit, credit/debit, debit or credit, credit or debit, debit/credit indicator, "
            + "credit/debit indicator, CdtDbtInd, D/C, C/D, Dr/Cr, Cr/Dr, in/out, sign, direction, Soll/Haben, S/H, "
            + "Soll/Haben-Kennzeichen, sens, af/bij, debet/credit, debe/haber, D/H, signo, dare/avere, segno"),
        (ColumnRole.Kind, "type, transaction type, entry type, indicator, Typ, Art, Umsatzart, soort, tipo"),
        (ColumnRole.Fee, "fee, fees, Gebühr, frais, kosten, comisión, commissione"),
        (ColumnRole.Balance,
            "balance, running balance, running bal, closing balance, account balance, ledger balance, balance after, "
            + "Saldo, Kontostand, Saldo nach Buchung, solde, saldo na mutatie, saldo na trn, saldo contabile"),
        (ColumnRole.Currency,
            "currency, currency code, ccy, Währung, Waehrung, devise, munt, muntsoort, moneda, divisa"),
        (ColumnRole.ValueDateOrCurrency, "valuta"),
        (ColumnRole.Status, "status, state, booking status, transaction status, statut, état, estado, stato"),
        (ColumnRole.Info, "info"),
        (ColumnRole.Account,
            "own account, own IBAN, our account, my account, holder IBAN, account holder IBAN, Auftragskonto, "
            + "IBAN Auftragskonto, IBAN Kontoinhaber, rekening, IBAN/BBAN"),
        (ColumnRole.LikelyAccount,
            "account number, account no, account id, account IBAN, bank account, rekeningnummer, numéro de compte, "
            + "número de cuenta, numero conto"),
        (ColumnRole.PossibleAccount, "account, IBAN, Konto, Kontonummer, compte, cuenta, conto"),
        (ColumnRole.Reference,
            "reference, references, ref, ref no, reference no, reference number, payment reference, customer reference, "
            + "bank reference, transaction reference, end-to-end id, end-to-end reference, transaction id, "
            + "Referenz, Kundenreferenz, Zahlungsreferenz, Schecknummer, referentie, kenmerk, "
            + "betalingskenmerk, transactiereferentie, referencia, riferimento"),
        (ColumnRole.Text,
            "counterparty, counterparty name, name, payee, payer, beneficiary, merchant, Auftraggeber/Empfänger, "
            + "Empfänger, Beguenstigter/Zahlungspflichtiger, Name Zahlungsbeteiligter, bénéficiaire, naam, "
            + "naam/omschrijving, naam tegenpartij, beneficiario, text, description, transaction description, details, "
            + "transaction details, narrative, narration, particulars, memo, purpose, remittance information, message, "
            + "Verwendungszweck, Beschreibung, Buchungstext, libellé, libellé opération, motif, communication, "
            + "omschrijving, mededeling, mededelingen, concepto, descripción, detalle, "
            + "descrizione, causale"),
    ];

    private static readonly FrozenDictionary<string, KnownHeader> Known = Vocabulary
        .SelectMany(entry => entry.Headers.Split(',').Select(header => (entry.Role, Key: CsvWords.Fold(header))))
        .Select((entry, rank) => KeyValuePair.Create(entry.Key, new KnownHeader(entry.Role, rank)))
        .ToFrozenDictionary();

    public static KnownHeader? Find(string header) => Listed(header) ?? ByItsWords(CsvWords.Fold(header), header);

    /// <summary>Whether the column names the other party, whose account may then follow it.</summary>
    public static bool IsParty(string header) => Find(header) is { Role: ColumnRole.Text } text
        && (text.Rank < Known["text"].Rank || PartyWord().IsMatch(CsvWords.Fold(header)));

    // Banks number their columns of text, and put words around the known ones, as in "Partner Name".
    private static KnownHeader? ByItsWords(string folded, string header)
    {
        if (Known.GetValueOrDefault(folded.TrimEnd("0123456789".ToCharArray()))
            is { Role: ColumnRole.Text or ColumnRole.Reference } numbered)
        {
            return numbered;
        }

        if (ChequeNumber().IsMatch(folded))
            return new(ColumnRole.Reference, Known.Count);

        var isText = PartyWord().IsMatch(folded)
            ? TextWord().IsMatch(folded) || !NotText().IsMatch(folded)
            : TextWord().IsMatch(folded) && !NotText().IsMatch(folded);

        return isText && !header.EndsWith(':') ? new(ColumnRole.Text, Known.Count) : null;
    }

    private static KnownHeader? Listed(string header)
    {
        if (CsvWords.Fold(header) is not { Length: > 0 } folded)
            return header == "+/-" ? Known["sign"] : null;

        var parts = WithRemark().Match(header).Groups;
        var known = Known.GetValueOrDefault(CsvWords.Fold(parts["name"].ValueSpan));
        var remark = parts["remark"].Value.Trim();
        if (known?.Role is ColumnRole.Amount or ColumnRole.Debit or ColumnRole.Credit or ColumnRole.Balance)
        {
            // Any other remark on money, such as "(cents)" or "(original)", may change what the column means.
            return CsvNumber.IsCurrency(remark) && !Known.ContainsKey(folded)
                ? known with { Currency = remark }
                : Known.GetValueOrDefault(folded);
        }

        return Known.GetValueOrDefault(folded) ?? (header.EndsWith(')') || header.EndsWith(']') ? known : null);
    }

    [GeneratedRegex(
        @"^(?<name>.+?)(?:\s*[(\[](?:in |en )?(?<remark>[^)\]]*)[)\]]"
        + @"|[ _](?:in |en )?(?<remark>[A-Za-z]{3,5}|\p{Sc}))\z")]
    private static partial Regex WithRemark();

    [GeneratedRegex(@"^(?:no|num|numero|de|du)*(?:check|cheque|chq|slip)(?:or|slip|serial|ref|number|num|no|nr|id)*\z")]
    private static partial Regex ChequeNumber();

    [GeneratedRegex(
        "name|naam|^nom|descri|memo|note|narrati|detail|purpose|remark|comment|message|text|remittance|additionalinfo"
        + "|zweck|beschreibung|bemerkung|notiz|mitteilung|libelle|omschrijving|mededeling|concepto|causale")]
    private static partial Regex TextWord();

    [GeneratedRegex(
        "party|partner|payee|payer|beneficia|merchant|recipient|sender|debtor|creditor|empfa|auftraggeber|begue?nstig"
        + "|zahlungspflichtig|tegenpartij")]
    private static partial Regex PartyWord();

    // What is the same on every row, or is a code, says nothing about one payment.
    [GeneratedRegex(
        "account|konto|rekening|compte|holder|inhaber|bank|iban|bic|type|category|currency|product|status|country"
        + @"|amount|date|(?:id|code|number|no)\z")]
    private static partial Regex NotText();
}
