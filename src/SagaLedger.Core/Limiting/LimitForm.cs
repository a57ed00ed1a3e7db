namespace SagaLedger.Core.Limiting;

/// <summary>Finds what makes a limit contradict itself, or unable ever to refuse a write.</summary>
public static class LimitForm
{
    private const long MostRollingSeconds = 366L * 24 * 60 * 60;

    /// <returns>The member at fault and its problem; null if the limit is sound.</returns>
    public static (string Member, string Problem)? FindFlaw(Limit limit) => limit switch
    {
        { MaxAmount.IsNegative: true } => ("maxAmount", "must not be negative"),
        { MaxCount: < 0 } => ("maxCount", "must not be negative"),
        { MaxBalance.IsNegative: true } => ("maxBalance", "must not be negative"),
        { IsCeiling: true } => limit with { Covers = null, Since = default }
            == new Limit(limit.Name, limit.Asset, MaxBalance: limit.MaxBalance) ? null : CeilingStandsAlone,
        { MaxAmount: null, MaxCount: null } => ("maxAmount", "is required, unless there is a maxCount or a maxBalance"),
        { Window: null, RollingSeconds: null } => ("window", "is required, unless there are rollingSeconds"),
        { Window: not null, RollingSeconds: not null } =>
            ("rollingSeconds", "takes the place of window; give only one"),
        { RollingSeconds: < 1 or > MostRollingSeconds } =>
            ("rollingSeconds", $"must be from 1 to {MostRollingSeconds.Grouped()}, which is 366 days"),
        { TimeZone: not null, FollowsCalendar: false } =>
            ("timeZone", "applies only to the windows hour, day, week, month and year"),
        { Window: Window.Transfer, MaxCount: > 0 } =>
            ("maxCount", "could never be passed, since the window \"transfer\" holds only one transfer"),
        _ => null,
    };

    public static (string Member, string Problem) CeilingStandsAlone => (
        "maxBalance",
        "makes a ceiling, which has no direction, window, timeZone, rollingSeconds, maxAmount or maxCount");

    /// <summary>
    /// Whether limits from a log could have been written by a request. Their zones are not looked up.
    /// </summary>
    internal static bool AreWhole(LimitList limits) =>
        limits.All is { IsDefaultOrEmpty: false, Length: <= Limits.AccountLimits } all
        && all.All(limit => IsWhole(limit) && limit.IsOwn)
        && all.Zip(all.Skip(1)).All(pair => string.CompareOrdinal(pair.First.Name, pair.Second.Name) < 0);

    internal static bool IsWhole(Limit? limit) => limit is { Name: not null, Asset.Text: not null }
        && Ledger.IsValidName(limit.Name)
        && Asset.IsValid(limit.Asset.Text)
        && Enum.IsDefined(limit.Direction)
        && Enum.IsDefined(limit.Window ?? default)
        && EventShapes.IsStorable(limit.TimeZone ?? "")
        && FindFlaw(limit) is null
        && (limit.Covers is null
            || (limit.Covers is { Accounts.IsDefault: false } covers
                && covers.Accounts.All(EventShapes.IsStorable) && EventShapes.IsStorable(covers.Metadata)));
}
