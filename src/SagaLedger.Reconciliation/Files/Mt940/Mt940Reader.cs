using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Mt940;

/// <summary>Reads SWIFT MT940. Messages that are joined by :62M: and :60M: are one statement.</summary>
internal sealed partial class Mt940Reader(StatementDrafts drafts)
{
    // The statements that have had a :62M:, by account and currency.
    private readonly Dictionary<(string, string?), StatementDraft> awaitingPage = [];
    private string? account;
    private string? statementNumber;
    private bool awaitsClosing;
    private bool isPadded;
    private StatementDraft? current;
    private Mt940Entry? entry;

    public static void Read(FileText text, StatementDrafts drafts)
    {
        var reader = new Mt940Reader(drafts);
        Mt940Field? last = null;
        foreach (var field in Mt940Fields.Of(text))
        {
            reader.Take(field);
            last = field;
        }

        var line = last is null ? 1 : last.Line + last.Lines.Count - 1;
        if (last is { Tag: "62F" or "62", Lines: [var closing] } && !closing.AsSpan().ContainsAny(',', '.'))
            throw FileFault.CutShort(line, "the closing balance ends before its decimal comma");

        if (reader.awaitsClosing)
            throw FileFault.CutShort(line, "the last message has no closing balance (:62F:)");

        if (reader.awaitingPage.Values.FirstOrDefault() is { } unfinished)
            throw NextPageIsMissing(unfinished);
    }

    private static InvalidInputException NextPageIsMissing(StatementDraft statement) => FileFault.CutShort(
        statement.Closing!.Amount.Line, ":62M: says that the statement goes on, but no :60M: follows");

    private static (DraftBalance Balance, string Currency) ReadBalance(Mt940Field field)
    {
        var parts = Balance().Match(field.First).Groups;
        var date = Days.OfSixDigits(parts["date"].ValueSpan);

        // An account's first statement has no earlier day to date its opening balance by.
        var isUndated = field.Tag is "60F" or "60" && parts["date"].ValueSpan is "000000";
        if ((date is null && !isUndated) || Figure.Parse(parts["amount"].ValueSpan, field.Line) is not { } amount)
        {
            throw FileFault.At(
                field.Line,
                $"{UserText.Quote(field.First)} is not a balance such as C260331EUR1234,50, or was cut short");
        }

        return (new(amount.NegatedIf(parts["mark"].ValueSpan is "D"), date), parts["currency"].Value);
    }

    private static (string, string?) KeyOf(StatementDraft statement) =>
        (AccountChoice.Key(statement.Account), statement.Currency);

    private void Take(Mt940Field field)
    {
        if (field.Tag is "86" or "NS")
        {
            entry?.Describe(field);
            return;
        }

        FinishEntry();
        switch (field.Tag)
        {
            case "20" or "25" or "25P" or "60F" or "60M" or "60" when current is not null:
                throw FileFault.CutShort(field.Line, "the message before it has no closing balance (:62F:)");
            case "20":
                (account, statementNumber, awaitsClosing) = (null, field.First, true);
                break;
            case "28" or "28C":
                statementNumber = field.First;
                break;
            case "25" or "25P":
                (account, awaitsClosing) = (field.First, true);
                break;
            case "60F" or "60M" or "60":
                Open(field);
                break;
            case "34F" when current is null:
                throw FileFault.At(field.Line, "this is MT942, a report within the day; send MT940");
            case "61" or "62F" or "62M" or "62" when current is null:
                throw FileFault.At(field.Line, $":{field.Tag}: has no opening balance (:60F:) before it");
            case "61":
                entry = new(field);
                break;
            case "62F" or "62M" or "62":
                Close(current!, field);
                break;
        }
    }

    private void Open(Mt940Field field)
    {
        var (balance, currency) = ReadBalance(field);
        isPadded = field.Lines[0] is [.., ' ' or '\t'];

        var page = drafts.Start(field.Line);
        (page.Opening, page.Number) = (balance, statementNumber);
        page.NoteCurrency(currency, field.Line);

        // Some banks write the currency after the account's number, which their other formats do not.
        page.Account = account is [.. var number and [.., <= '9'], _, _, _] && account[^3..] == currency
            ? number.TrimEnd(' ', '/')
            : account;

        if (page.Account is null)
            throw FileFault.At(field.Line, "the message names no account (:25:)");

        if (!awaitingPage.Remove(KeyOf(page), out var earlier))
            drafts.All.Add(page);
        else if (field.Tag != "60M")
            throw NextPageIsMissing(earlier);

        (current, awaitsClosing) = (earlier ?? page, true);
    }

    private void Close(StatementDraft statement, Mt940Field field)
    {
        (statement.Closing, var currency) = ReadBalance(field);
        statement.NoteCurrency(currency, field.Line);
        if (field.Tag == "62M")
            awaitingPage[KeyOf(statement)] = statement;

        (current, awaitsClosing) = (null, false);
    }

    private void FinishEntry()
    {
        if (entry?.ToLine(isPadded) is { } line)
        {
            drafts.Count(line);
            current!.Lines.Add(line);
        }

        entry = null;
    }

    [GeneratedRegex(@"^(?<mark>[CD])(?<date>[0-9]{6})(?<currency>[A-Z]{3}) *(?<amount>[0-9]*(?:[,.][0-9]*)?)-?\z")]
    private static partial Regex Balance();
}
