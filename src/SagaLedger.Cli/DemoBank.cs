using System.Globalization;
using System.Text;
using SagaLedger.WebConsole;

namespace SagaLedger.Cli;

/// <summary>
/// The marketplace's own bank account: ten days of its books, and the bank's statement of those days.
/// </summary>
internal sealed class DemoBank(DateTimeOffset now)
{
    public static readonly PositionKey Account = new(new("bank:operating"), new("USD/2"));

    private static readonly Address Costs = new("platform:costs");
    private static readonly Address Capital = new("platform:capital");

    // Money in is positive. An item with no id is not in the ledger, and one with no text is not at the bank.
    private static readonly (int Day, long Amount, string? Id, string? Text)[] Items =
    [
        (0, 2_500_000, "CAP-1", "Owners' capital CAP-1"),
        (1, -120_000, "RENT-07", "Standing order RENT-07"),
        (2, -38_450, "hosting", "Card payment, cloud services"),
        (4, -64_900, "BILL-311", "Packaging supplies BILL-311"),
        (5, -4_900, "domain-renewal", "Card payment, online services"),
        (5, -4_900, "mail-service", "Card payment, online services"),
        (7, -27_500, "BILL-318", "Courier BILL-318"),
        (8, -45_000, "cheque-104", null),
        (9, -1_250, null, "Account fee"),
    ];

    private readonly DateTime start = now.UtcDateTime.Date.AddDays(-11);

    public IEnumerable<LedgerCommand> Commands()
    {
        yield return Open(Account.Address, Policy.External, "The marketplace's own bank account");
        yield return Open(Capital, new(PolicyType.SystemAccount), "Paid in by the owners");
        yield return Open(Costs, new(PolicyType.SystemAccount), "Running costs");
        foreach (var (day, amount, id, _) in Items.Where(item => item.Id is not null))
        {
            var movement = amount > 0
                ? new Movement(Account.Address, Capital, Account.Asset, amount)
                : new Movement(Costs, Account.Address, Account.Asset, -amount);
            var terms = new TransferTerms([movement], Metadata.Empty, Timestamp: start.AddDays(day).AddHours(10));
            yield return new(new SubmitTransfer(terms), id);
        }
    }

    /// <summary>The bank's CSV file.</summary>
    public byte[] Statement()
    {
        var (file, balance) = (new StringBuilder("Date;Description;Amount;Balance\n"), 0L);
        foreach (var (day, amount, _, text) in Items.Where(item => item.Text is not null))
        {
            var date = BankWording.Day(DateOnly.FromDateTime(start.AddDays(day)));
            file.Append(CultureInfo.InvariantCulture, $"{date};{text};{Number(amount)};{Number(balance += amount)}\n");
        }

        return Encoding.UTF8.GetBytes(file.ToString());
    }

    private static string Number(long amount) => Display.Number(amount, Account.Asset, grouped: false);

    private static LedgerCommand Open(Address address, Policy policy, string purpose) =>
        new(new OpenAccount(address, new(policy, Metadata: Metadata.Of("purpose", purpose))));
}
