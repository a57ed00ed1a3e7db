namespace SagaLedger.Client;

/// <summary>How to read a bank's file, and how to match its lines. A refusal names the member that it needs.</summary>
public sealed record BankUploadOptions
{
    /// <inheritdoc cref="ReconciliationQuery.ToleranceDays"/>
    public int? ToleranceDays { get; init; }

    /// <summary>Which account to take, from a file that has several.</summary>
    public string? BankAccount { get; init; }

    /// <summary>The file's encoding, such as <c>windows-1250</c>, if it is not detected.</summary>
    public string? Encoding { get; init; }

    /// <summary>CSV: the order of day, month and year: <c>dmy</c>, <c>mdy</c> or <c>ymd</c>.</summary>
    public string? DateOrder { get; init; }

    /// <summary>CSV: what stands before the decimals: <c>point</c> or <c>comma</c>.</summary>
    public string? DecimalMark { get; init; }

    /// <summary>CSV: the header of the booking date.</summary>
    public string? DateColumn { get; init; }

    /// <summary>CSV: the header of the amount.</summary>
    public string? AmountColumn { get; init; }

    /// <summary>CSV: the header of money out, in place of an amount.</summary>
    public string? DebitColumn { get; init; }

    /// <summary>CSV: the header of money in, in place of an amount.</summary>
    public string? CreditColumn { get; init; }

    /// <summary>CSV: the header of the debit or credit mark, or <c>none</c>.</summary>
    public string? SignColumn { get; init; }

    /// <summary>CSV: the header of the reference, or <c>none</c>.</summary>
    public string? ReferenceColumn { get; init; }

    /// <summary>CSV: the header of the text, or <c>none</c>.</summary>
    public string? TextColumn { get; init; }

    /// <summary>CSV: the header of the running balance, or <c>none</c>.</summary>
    public string? BalanceColumn { get; init; }

    /// <summary>CSV: the header that tells booked rows from pending ones, or <c>none</c>.</summary>
    public string? StatusColumn { get; init; }

    /// <summary>What it says about the file, by the names that the route has.</summary>
    internal Dictionary<string, string?> FileParameters() => new()
    {
        ["bankAccount"] = BankAccount,
        ["encoding"] = Encoding,
        ["dateOrder"] = DateOrder,
        ["decimalMark"] = DecimalMark,
        ["dateColumn"] = DateColumn,
        ["amountColumn"] = AmountColumn,
        ["debitColumn"] = DebitColumn,
        ["creditColumn"] = CreditColumn,
        ["signColumn"] = SignColumn,
        ["referenceColumn"] = ReferenceColumn,
        ["textColumn"] = TextColumn,
        ["balanceColumn"] = BalanceColumn,
        ["statusColumn"] = StatusColumn,
    };
}
