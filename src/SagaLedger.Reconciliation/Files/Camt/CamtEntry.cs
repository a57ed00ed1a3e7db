namespace SagaLedger.Reconciliation.Files.Camt;

/// <summary>One Ntry. Only its own amount is booked, however many transactions its details list.</summary>
internal sealed class CamtEntry(XmlWalker xml)
{
    private const int RemittanceWidth = 140;

    private readonly LineWords words = new();
    private bool? isDebit;

    /// <param name="statementDay">The date of an entry that has none of its own.</param>
    /// <returns>Null if the bank has not booked the entry.</returns>
    public DraftLine? Read(StatementDraft statement, DateOnly? statementDay)
    {
        var (line, isBooked) = (xml.Line, true);
        string? currency = null;
        Figure? amount = null;
        DateOnly? booked = null, valued = null;

        // RvslInd is not read: CdtDbtInd already has the direction of the reversal itself.
        foreach (var name in xml.Children())
        {
            switch (name)
            {
                case "Amt":
                    currency = xml.Attribute("Ccy");
                    amount = xml.Once(amount, xml.Amount(), name);
                    break;
                case "CdtDbtInd":
                    isDebit = xml.Once(isDebit, xml.IsDebit(), name);
                    break;
                case "Sts":
                    isBooked = IsBooked(xml.Text());
                    break;
                case "BookgDt":
                    booked = xml.Day();
                    break;
                case "ValDt" when booked is null && isBooked:
                    valued = xml.Day();
                    break;
                case "NtryRef" or "AcctSvcrRef":
                    words.AddReference(xml.Text());
                    break;
                case "NtryDtls" or "TxDtls" or "Btch":
                    ReadDetails();
                    break;
                case "AddtlNtryInf":
                    words.AddText(xml.Text());
                    break;
            }
        }

        if (!isBooked)
            return null;

        statement.NoteCurrency(currency, line);
        var date = booked ?? valued ?? statementDay ?? throw FileFault.At(line, "Ntry has no BookgDt or ValDt");
        return words.ToLine(date, CamtValues.Signed(amount, isDebit, "Ntry", line));
    }

    private bool IsBooked(string status) => status.ToUpperInvariant() switch
    {
        "BOOK" or "BOOKED" => true,
        "PDNG" or "PENDING" or "INFO" or "FUTR" => false,
        _ => throw FileFault.At(xml.Line, $"the status {UserText.Quote(status)} is not BOOK, PDNG, INFO or FUTR"),
    };

    private void ReadDetails()
    {
        foreach (var name in xml.Descendants())
        {
            switch (name)
            {
                case "MsgId" or "PmtInfId" or "AcctSvcrRef" or "InstrId" or "EndToEndId" or "UETR" or "TxId"
                    or "MndtId" or "ChqNb" or "ClrSysRef" or "AcctOwnrTxId" or "AcctSvcrTxId" or "Ref":
                    words.AddReference(xml.Text());
                    break;
                case "Dbtr" when isDebit == false:
                case "Cdtr" when isDebit == true:
                    ReadCounterparty();
                    break;
                case "RmtInf":
                    ReadRemittance();
                    break;
                case "AddtlTxInf":
                    words.AddText(xml.Text());
                    break;
            }
        }
    }

    private void ReadCounterparty()
    {
        foreach (var _ in xml.Descendants().Where(name => name == "Nm"))
            words.AddText(xml.Text());
    }

    private void ReadRemittance()
    {
        var wrapped = "";
        foreach (var name in xml.Descendants())
        {
            if (name is "Ref" or "CdtrRef" or "Nb")
            {
                words.AddReference(xml.Text());
            }
            else if (name is "Ustrd" or "AddtlRmtInf")
            {
                // A full element may end in the middle of a word, which the next one completes.
                var part = xml.RawText();
                wrapped += part;
                if (part.Length == RemittanceWidth && wrapped.Length <= LineWords.MaxTextLength)
                    continue;

                words.AddText(wrapped);
                wrapped = "";
            }
        }

        words.AddText(wrapped);
    }
}
