using System.Xml;

namespace SagaLedger.Reconciliation.Files.Camt;

/// <summary>Reads ISO 20022 camt.053 of any version, alone or inside an envelope.</summary>
internal sealed class CamtReader(XmlWalker xml, StatementDrafts drafts)
{
    // The statements whose closing balance is still to come, by account and currency.
    private readonly Dictionary<(string, string?), (StatementDraft Draft, string? Id)> unfinished = [];

    public static void Read(FileText text, StatementDrafts drafts)
    {
        using var reader = text.Open();
        try
        {
            using var xml = new XmlWalker(reader);
            new CamtReader(xml, drafts).ReadMessages();
        }
        catch (XmlException) when (text.Start().Contains("<!DOCTYPE", StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidInputException("The file has a DOCTYPE. camt.053 has none, and no DTD is read.");
        }
        catch (XmlException fault)
        {
            var cause = LineWords.Clean(fault.Message[..Math.Min(fault.Message.Length, 300)]);
            throw new InvalidInputException($"The file is not well-formed XML, or was cut short: {cause}");
        }
    }

    private void ReadMessages()
    {
        var isCamt = false;
        foreach (var name in xml.Elements())
        {
            switch (name)
            {
                case "BkToCstmrStmt" or "BkToCstmrStmtV01":
                    isCamt = true;
                    foreach (var _ in xml.Children().Where(child => child == "Stmt"))
                        ReadStatement();

                    break;
                case "BkToCstmrAcctRpt":
                    throw FileFault.At(xml.Line, "this is camt.052, a report within the day; send camt.053");
                case "BkToCstmrDbtCdtNtfctn":
                    throw FileFault.At(xml.Line, "this is camt.054, a notification; send camt.053");
            }
        }

        if (!isCamt)
            throw new InvalidInputException("The file is XML, but not camt.053: it has no BkToCstmrStmt element.");
    }

    private void ReadStatement()
    {
        var (line, page, balances) = (xml.Line, drafts.Start(xml.Line), new CamtBalances());
        string? id = null;
        DateOnly? created = null;
        foreach (var name in xml.Children())
        {
            switch (name)
            {
                case "Id":
                    id = xml.Text();
                    break;
                case "ElctrncSeqNb" or "LglSeqNb":
                    page.Number ??= xml.Text();
                    break;
                case "CreDtTm":
                    created = xml.Day();
                    break;
                case "FrToDt":
                    ReadPeriod(page);
                    break;
                case "Acct":
                    ReadAccount(page);
                    break;
                case "Bal":
                    balances.Read(xml, page);
                    break;
                case "Ntry" when new CamtEntry(xml).Read(page, balances.PageClosing?.Date ?? page.LastDay) is { } entry:
                    drafts.Count(entry);
                    page.Lines.Add(entry);
                    break;
            }
        }

        if (page.Account is null)
            throw FileFault.At(line, "Stmt names no account in Acct/Id");

        (page.Opening, page.Closing) = (balances.PageOpening, balances.PageClosing);
        page.Number ??= id;
        page.LastDay ??= page.Lines.Count == 0 ? created : null;
        AddOrJoin(page, id, balances);
    }

    private void AddOrJoin(StatementDraft page, string? id, CamtBalances balances)
    {
        var key = (AccountChoice.Key(page.Account), page.Currency);
        var statement = page;
        if (unfinished.Remove(key, out var earlier)
            && balances.Opening is null
            && (page.Opening is not null || (id == earlier.Id && earlier.Draft.Opening is not null)))
        {
            statement = earlier.Draft;
            statement.Lines.AddRange(page.Lines);
            (statement.Closing, statement.LastDay) = (page.Closing, page.LastDay);
        }
        else
        {
            drafts.All.Add(page);
        }

        if (balances.Closing is null)
            unfinished[key] = (statement, id);
    }

    private void ReadPeriod(StatementDraft page)
    {
        foreach (var name in xml.Children())
        {
            if (name == "FrDtTm")
                page.From = xml.Day();
            else if (name == "ToDtTm")
                page.LastDay = xml.Day();
        }
    }

    private void ReadAccount(StatementDraft page)
    {
        foreach (var name in xml.Children())
        {
            if (name == "Ccy")
            {
                page.NoteCurrency(xml.Text(), xml.Line);
            }
            else if (name == "Id")
            {
                foreach (var _ in xml.Descendants().Where(part => part is "IBAN" or "BBAN" or "Id"))
                    page.Account = xml.Text();
            }
        }
    }
}
