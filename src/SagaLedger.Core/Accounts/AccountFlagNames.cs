namespace SagaLedger.Core.Accounts;

/// <summary>Flags as users read and write them.</summary>
public static class AccountFlagNames
{
    private static readonly (AccountFlags Flag, string Name)[] All =
    [
        (AccountFlags.Frozen, "FROZEN"),
        (AccountFlags.Closed, "CLOSED"),
        .. Enumerable.Range(0, 8).Select(n => ((AccountFlags)((int)AccountFlags.User0 << n), $"USER_{n}")),
    ];

    public static string[] Of(AccountFlags flags) =>
        [.. All.Where(known => flags.HasFlag(known.Flag)).Select(known => known.Name)];

    public static AccountFlags ParseUserFlags(IEnumerable<string?> names, string field)
    {
        var flags = AccountFlags.None;
        foreach (var name in names)
        {
            var named = All.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            var flag = named.Flag & ~Account.StatusFlags;
            if (flag == AccountFlags.None)
                throw new InvalidInputException(field, $"{UserText.Quote(name ?? "null")} is not USER_0 to USER_7");

            flags |= flag;
        }

        return flags;
    }
}
