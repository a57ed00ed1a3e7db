namespace SagaLedger.Reconciliation.Files;

/// <summary>How to read a bank's file. Each optional member settles something that a file may leave in doubt.</summary>
public sealed record BankFileOptions(string Asset)
{
    private static readonly Parameter[] Parameters =
    [
        new("bankAccount", "Which bank account to read, when the file has several.", o => o.BankAccount, false),
        new("encoding", "The file's encoding, such as windows-1250, if it is not detected.", o => o.Encoding, false),
        new("dateOrder", "CSV: the order of day, month and year: dmy, mdy or ymd.", o => o.DateOrder),
        new("decimalMark", "CSV: what stands before the decimals: point or comma.", o => o.DecimalMark),
        new("dateColumn", "CSV: the header of the booking date.", o => o.DateColumn),
        new("amountColumn", "CSV: the header of the amount.", o => o.AmountColumn),
        new("debitColumn", "CSV: the header of money out, in place of an amount.", o => o.DebitColumn),
        new("creditColumn", "CSV: the header of money in, in place of an amount.", o => o.CreditColumn),
        new("signColumn", "CSV: the header of the debit or credit mark, or none.", o => o.SignColumn),
        new("referenceColumn", "CSV: the header of the reference, or none.", o => o.ReferenceColumn),
        new("textColumn", "CSV: the header of the text, or none.", o => o.TextColumn),
        new("balanceColumn", "CSV: the header of the running balance, or none.", o => o.BalanceColumn),
        new("statusColumn", "CSV: the header that tells booked rows from pending ones, or none.", o => o.StatusColumn),
    ];

    /// <summary>The name that a caller gives each optional member, and what the member is for.</summary>
    public static IReadOnlyList<(string Name, string Description)> Names { get; } =
        [.. Parameters.Select(parameter => (parameter.Name, parameter.Description))];

    public string? BankAccount { get; init; }

    public string? Encoding { get; init; }

    public string? DateOrder { get; init; }

    public string? DecimalMark { get; init; }

    public string? DateColumn { get; init; }

    public string? AmountColumn { get; init; }

    public string? DebitColumn { get; init; }

    public string? CreditColumn { get; init; }

    public string? SignColumn { get; init; }

    public string? ReferenceColumn { get; init; }

    public string? TextColumn { get; init; }

    public string? BalanceColumn { get; init; }

    public string? StatusColumn { get; init; }

    /// <param name="lookup">Gives the value for one of <see cref="Names"/>. A blank value counts as none.</param>
    public static BankFileOptions From(string asset, Func<string, string?> lookup)
    {
        return new(asset)
        {
            BankAccount = Given("bankAccount"),
            Encoding = Given("encoding"),
            DateOrder = Given("dateOrder"),
            DecimalMark = Given("decimalMark"),
            DateColumn = Given("dateColumn"),
            AmountColumn = Given("amountColumn"),
            DebitColumn = Given("debitColumn"),
            CreditColumn = Given("creditColumn"),
            SignColumn = Given("signColumn"),
            ReferenceColumn = Given("referenceColumn"),
            TextColumn = Given("textColumn"),
            BalanceColumn = Given("balanceColumn"),
            StatusColumn = Given("statusColumn"),
        };

        string? Given(string name) => lookup(name)?.Trim() is { Length: > 0 } value ? value : null;
    }

    internal void Check()
    {
        foreach (var parameter in Parameters)
        {
            if (parameter.Value(this) is { } value)
                UserText.Check(value, parameter.Name, maxBytes: 256);
        }
    }

    internal void RefuseCsvParameters(string format)
    {
        if (Parameters.FirstOrDefault(p => p.IsForCsv && p.Value(this) is not null) is { } given)
            throw new InvalidInputException(given.Name, $"applies only to CSV, and this file is {format}");
    }

    private sealed record Parameter(
        string Name, string Description, Func<BankFileOptions, string?> Value, bool IsForCsv = true);
}
