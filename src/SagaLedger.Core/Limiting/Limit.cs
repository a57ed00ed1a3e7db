namespace SagaLedger.Core.Limiting;

public enum Direction
{
    Out,
    In,
}

public enum Window
{
    Transfer,
    Hour,
    Day,
    Week,
    Month,
    Year,
    Lifetime,
}

/// <summary>
/// Bounds what an account sends or receives of one asset within a window. With a <see cref="MaxBalance"/> it is a
/// ceiling instead, which bounds what the account holds.
/// </summary>
/// <param name="TimeZone">An IANA name; null for UTC.</param>
/// <param name="Covers">The accounts of a ledger's limit. Null for a limit that is one account's own.</param>
/// <param name="Since">When it began to count. A request leaves it unset.</param>
public sealed record Limit(
    string Name,
    Asset Asset,
    Direction Direction = Direction.Out,
    Window? Window = null,
    string? TimeZone = null,
    long? RollingSeconds = null,
    Amount? MaxAmount = null,
    long? MaxCount = null,
    Amount? MaxBalance = null,
    Coverage? Covers = null,
    DateTime Since = default)
{
    public bool IsCeiling => MaxBalance is not null;

    public bool IsOwn => Covers is null;

    public bool FollowsCalendar => Window is >= Limiting.Window.Hour and <= Limiting.Window.Year;

    /// <summary>Whether one write adds to the next. A ceiling and a limit for each transfer remember nothing.</summary>
    public bool KeepsCount => !IsCeiling && Window != Limiting.Window.Transfer;

    public CounterId CounterId => new(Name, IsOwn, Since);

    /// <summary>The limit as it is stored. It goes on with the counts of the one it replaces, if they fit.</summary>
    public Limit Replacing(Limit? former, DateTime now) => this with
    {
        Since = former is not null && former.IsCeiling == IsCeiling
            && (former.Asset, former.Direction, former.Window, former.TimeZone, former.RollingSeconds)
                == (Asset, Direction, Window, TimeZone, RollingSeconds)
            ? former.Since
            : now,
    };
}

/// <summary>The accounts that match one of the patterns, and have all of the metadata.</summary>
/// <param name="Accounts">Address patterns. With none, every address matches.</param>
public sealed record Coverage(ImmutableArray<string> Accounts, Metadata Metadata)
{
    private AddressPattern[]? patterns;

    public bool Includes(Account account) => Includes(account.Address) && IsMetBy(account.Metadata);

    public bool Includes(Address address)
    {
        foreach (var pattern in patterns ??= [.. Accounts.Select(text => new AddressPattern(text))])
        {
            if (pattern.Matches(address))
                return true;
        }

        return Accounts.IsEmpty;
    }

    private bool IsMetBy(Metadata owned) =>
        Metadata.Count == 0 || Metadata.All(pair => owned.TryGetValue(pair.Key, out var value) && value == pair.Value);
}
