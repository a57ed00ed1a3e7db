namespace SagaLedger.Reconciliation.Files.Camt;

/// <summary>The booked balances of one Stmt. An interim balance ends one page and starts the next.</summary>
internal sealed class CamtBalances
{
    private DraftBalance? previousClose;
    private DraftBalance? opening;
    private DraftBalance? firstInterim;
    private DraftBalance? lastInterim;

    public DraftBalance? Opening => previousClose ?? opening;

    public DraftBalance? Closing { get; private set; }

    /// <summary>A page's only interim balance is its start if the page has a closing balance, or else its end.</summary>
    public DraftBalance? PageOpening =>
        Opening ?? (Closing is null && ReferenceEquals(firstInterim, lastInterim) ? null : firstInterim);

    public DraftBalance? PageClosing => Closing ?? lastInterim;

    public void Read(XmlWalker xml, StatementDraft statement)
    {
        var (line, type, subtype) = (xml.Line, "", "");
        string? currency = null;
        Figure? amount = null;
        bool? isDebit = null;
        DateOnly? date = null;
        foreach (var name in xml.Children())
        {
            switch (name)
            {
                case "Tp":
                    foreach (var part in xml.Children())
                        (type, subtype) = part == "SubTp" ? (type, xml.Text()) : (xml.Text(), subtype);

                    break;
                case "Amt" when IsBooked(type) || type.Length == 0:
                    currency = xml.Attribute("Ccy");
                    amount = xml.Once(amount, xml.Amount(), name);
                    break;
                case "CdtDbtInd":
                    isDebit = xml.Once(isDebit, xml.IsDebit(), name);
                    break;
                case "Dt" when IsBooked(type) || type.Length == 0:
                    date = xml.Day();
                    break;
            }
        }

        if (!IsBooked(type))
            return;

        statement.NoteCurrency(currency, line);
        Keep(subtype == "INTM" ? "ITBD" : type, new(CamtValues.Signed(amount, isDebit, "Bal", line), date));
    }

    private static bool IsBooked(string type) => type is "PRCD" or "OPBD" or "CLBD" or "ITBD";

    // A statement of several days may have each day's balances: the earliest opens it, and the latest closes it.
    private void Keep(string type, DraftBalance balance)
    {
        if (type == "PRCD" && (previousClose is null || balance.Date < previousClose.Date))
            previousClose = balance;
        else if (type == "OPBD" && (opening is null || balance.Date < opening.Date))
            opening = balance;
        else if (type == "CLBD" && !(balance.Date < Closing?.Date))
            Closing = balance;
        else if (type == "ITBD")
            (firstInterim, lastInterim) = (firstInterim ?? balance, balance);
    }
}
