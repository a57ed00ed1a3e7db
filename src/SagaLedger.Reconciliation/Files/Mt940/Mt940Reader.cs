using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Mt940;

/// <summary>Reads SWIFT MT940. Messages that are joined by :62M: and :60M: are one statement.</summary>
internal sealed partial class Mt940Reader(StatementDrafts drafts)
{
    // The statements that have had a :62M:, by account and currency.
    private readonly Dictionary<(string, string?), StatementDraft> _unfinished = [];
    private string? _account;
    private bool _awaitsClosing;
    private StatementDraft? _statement;
    private Mt940Entry? _entry;

    public static void Read(FileText text, StatementDrafts drafts)
    {
        var reader = new Mt940Reader(drafts);
        var line = 1;
        foreach (var field in Mt940Fields.Of(text))
        {
            reader.Take(field);
            line = field.Line + field.Lines.Count - 1;
        }

        if (reader._awaitsClosing)
            throw FileFault.CutShort(line, "the last message has no closing balance (:62F:)");

        if (reader._unfinished.Values.FirstOrDefault() is { } unfinished)
            throw NextPageIsMissing(unfinished);
    }

    private static InvalidInputException NextPageIsMissing(StatementDraft statement) => FileFault.CutShort(
        statement.Closing!.Amount.Line, ":62M: says that the statement goes on, but no :60M: follows");

    private static (DraftBalance Balance, string Currency) ReadBalance(Mt940Field field)
    {
        var parts = Balance().Match(field.First).Groups;
        if (Days.OfSixDigits(parts["date"].ValueSpan) is not { } date
            || Figure.Parse(parts["amount"].ValueSpan, field.Line) is not { } amount)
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
            _entry?.Describe(field);
            return;
        }

        FinishEntry();
        switch (field.Tag)
        {
            case "20" or "25" or "25P" or "60F" or "60M" or "60" when _statement is not null:
                throw FileFault.CutShort(field.Line, "the message before it has no closing balance (:62F:)");
            case "20":
                (_account, _awaitsClosing) = (null, true);
                break;
            case "25" or "25P":
                (_account, _awaitsClosing) = (field.First, true);
                break;
            case "60F" or "60M" or "60":
                Open(field);
                break;
            case "34F" when _statement is null:
                throw FileFault.At(field.Line, "this is MT942, a report within the day; send MT940");
            case "61" or "62F" or "62M" or "62" when _statement is null:
                throw FileFault.At(field.Line, $":{field.Tag}: has no opening balance (:60F:) before it");
            case "61":
                _entry = new(field);
                break;
            case "62F" or "62M" or "62":
                Close(_statement!, field);
                break;
        }
    }

    private void Open(Mt940Field field)
    {
        var (balance, currency) = ReadBalance(field);
        var page = drafts.Start(field.Line);
        page.Opening = balance;
        page.NoteCurrency(currency, field.Line);

        // Some banks write the currency after the account's number, which their other formats do not.
        page.Account = _account?.EndsWith(currency, StringComparison.Ordinal) == true && _account is [.., <= '9', _, _, _]
            ? _account[..^3].TrimEnd(' ', '/')
            : _account;

        if (page.Account is null)
            throw FileFault.At(field.Line, "the message names no account (:25:)");

        if (!_unfinished.Remove(KeyOf(page), out var earlier))
            drafts.All.Add(page);
        else if (field.Tag != "60M")
            throw NextPageIsMissing(earlier);

        (_statement, _awaitsClosing) = (earlier ?? page, true);
    }

    private void Close(StatementDraft statement, Mt940Field field)
    {
        (statement.Closing, var currency) = ReadBalance(field);
        statement.NoteCurrency(currency, field.Line);
        if (field.Tag == "62M")
            _unfinished[KeyOf(statement)] = statement;

        (_statement, _awaitsClosing) = (null, false);
    }

    private void FinishEntry()
    {
        if (_entry?.ToLine() is { } line)
        {
            drafts.CountLine();
            _statement!.Lines.Add(line);
        }

        _entry = null;
    }

    // The decimal mark is required, so that a file that ends in the middle of an amount is refused.
    [GeneratedRegex(@"^(?<mark>[CD])(?<date>[0-9]{6})(?<currency>[A-Z]{3}) *(?<amount>[0-9]*[,.][0-9]*)-?\z")]
    private static partial Regex Balance();
}
