using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Bai2;

/// <summary>One account's records, from its identifier (03) to its trailer (49), which make one statement.</summary>
internal sealed class Bai2Account
{
    private const string NonMonetary = "890";

    private readonly StatementDrafts allDrafts;
    private readonly StatementDraft statement;
    private readonly DateOnly day;
    private readonly BigInteger summaries;
    private BigInteger details;
    private BigInteger net;

    public Bai2Account(Bai2Record identifier, DateOnly date, string groupCurrency, StatementDrafts drafts)
    {
        (allDrafts, day, statement) = (drafts, date, drafts.Start(identifier.Line));
        (statement.Account, statement.From, statement.LastDay) = (identifier.Field(), date, date);
        if (statement.Account is null)
            throw FileFault.At(identifier.Line, "the 03 record names no account");

        statement.NoteCurrency(identifier.Field() is { Length: > 0 } own ? own : groupCurrency, identifier.Line);
        drafts.All.Add(statement);
        while (identifier.HasFields)
        {
            // Some banks end a line with a comma too many.
            if (identifier.Field() is not { Length: > 0 } typeCode)
                continue;

            var amount = identifier.Amount();
            identifier.Skip(1);
            identifier.SkipFunds();
            summaries += amount ?? 0;
            if (typeCode == "010" && amount is { } opening)
                statement.Opening = new(FigureOf(opening, identifier), Date: null);
            else if (typeCode == "015" && amount is { } closing)
                statement.Closing = new(FigureOf(closing, identifier), Date: null);
        }
    }

    public void ReadDetail(Bai2Record detail, int lineWidth)
    {
        var (typeCode, given) = (detail.Field(), detail.Amount());
        details += given ?? 0;
        if (typeCode == NonMonetary)
            return;

        if (given is not { Sign: >= 0 } digits)
            throw FileFault.At(detail.Line, "the 16 record needs an amount with no sign, since its type code gives one");

        var amount = FigureOf(digits, detail).NegatedIf(Bai2Values.IsDebit(typeCode, detail.Line));
        net += amount.Digits;
        detail.SkipFunds();

        var words = new LineWords();
        words.AddReference(detail.Field());
        words.AddReference(detail.Field());
        words.AddText(detail.Text(lineWidth));
        statement.Lines.Add(words.ToLine(day, amount));
        allDrafts.Count(statement.Lines[^1]);
    }

    /// <returns>The control total that the trailer states.</returns>
    public BigInteger Close(Bai2Record trailer)
    {
        var stated = trailer.Amount() ?? throw FileFault.CutShort(trailer.Line, "the 49 record has no control total");

        // Banks differ in what they add up. Balances that agree with the lines also show that none is missing.
        var addsUp = statement.Opening?.Amount.Digits + net == statement.Closing?.Amount.Digits
            && statement.Closing is not null;

        return stated == summaries + details || stated == details || addsUp
            ? stated
            : throw Bai2Reader.TotalDiffers(trailer, stated, summaries + details);
    }

    private Figure FigureOf(BigInteger digits, Bai2Record record) =>
        new(digits, Bai2Values.DecimalsOf(statement.Currency), record.Line);
}
