using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Bai2;

/// <summary>Reads BAI2: a file (01 to 99) of groups (02 to 98), each with the accounts (03 to 49) of one day.</summary>
internal sealed class Bai2Reader(StatementDrafts drafts)
{
    private const int UsualLineWidth = 80;

    private int lineWidth;
    private Tally? file;
    private Group? group;
    private Bai2Account? account;

    private string Expected => (file, group, account) switch
    {
        (null, _, _) => "a file header (01)",
        (_, null, _) => "a group header (02) or the file trailer (99)",
        (_, _, null) => "an account (03) or the group trailer (98)",
        _ => "a detail (16) or the account trailer (49)",
    };

    public static void Read(FileText text, StatementDrafts drafts)
    {
        var reader = new Bai2Reader(drafts);
        var line = 1;
        foreach (var record in Bai2Record.Of(text))
        {
            reader.Take(record);
            line = record.Line;
        }

        if (reader.file is not null)
            throw FileFault.CutShort(line, $"{reader.Expected} should follow");
    }

    public static InvalidInputException TotalDiffers(Bai2Record trailer, BigInteger stated, BigInteger found) =>
        FileFault.At(
            trailer.Line,
            $"the control total of the {trailer.Code} record is {new Figure(stated, 0, 0)}, but the amounts add up to "
            + $"{new Figure(found, 0, 0)}, so records are missing or were changed");

    private static Group ReadGroup(Bai2Record header)
    {
        header.Skip(2);
        if (header.Field() switch { "2" => "a deletion of earlier data", "4" => "a test", _ => null } is { } status)
            throw FileFault.At(header.Line, $"the group's status says that it is {status}, not a statement");

        var text = header.Field();
        var date = Days.OfSixDigits(text)
            ?? throw FileFault.At(header.Line, $"{UserText.Quote(text)} is not a date such as 260331");

        header.Skip(1);
        return new(date, header.Field() is { Length: > 0 } currency ? currency : "USD", new());
    }

    private void Take(Bai2Record record)
    {
        switch (record.Code)
        {
            case "01" when file is null:
                record.Skip(5);
                lineWidth = Days.Number(record.Field()) is > 0 and var width ? width : UsualLineWidth;
                file = new();
                break;
            case "02" when file is not null && group is null:
                group = ReadGroup(record);
                break;
            case "03" when group is not null && account is null:
                account = new(record, group.Date, group.Currency, drafts);
                break;
            case "16" when account is not null:
                account.ReadDetail(record, lineWidth);
                break;
            case "49" when account is not null:
                group!.Accounts.Add(account.Close(record));
                account = null;
                break;
            case "98" when group is not null && account is null:
                file!.Add(group.Accounts.Close(record));
                group = null;
                break;
            case "99" when file is not null && group is null:
                file.Close(record);
                file = null;
                break;
            default:
                throw FileFault.At(record.Line, $"a {record.Code} record stands where {Expected} should");
        }
    }

    private sealed record Group(DateOnly Date, string Currency, Tally Accounts);

    /// <summary>The control totals of a group's accounts or a file's groups, which its trailer must repeat.</summary>
    private sealed class Tally
    {
        private BigInteger sum;
        private int parts;

        public void Add(BigInteger total) => (sum, parts) = (sum + total, parts + 1);

        public BigInteger Close(Bai2Record trailer)
        {
            var (stated, count) = (trailer.Amount(), Days.Number(trailer.Field()));
            if (stated is null || trailer.Field().Length == 0)
                throw FileFault.CutShort(trailer.Line, $"the {trailer.Code} record is incomplete");

            if (count > parts)
                throw FileFault.At(trailer.Line, $"the trailer counts {count} parts, but the file has {parts}");

            return stated == sum ? sum : throw TotalDiffers(trailer, stated.Value, sum);
        }
    }
}
