namespace SagaLedger.Core.Limiting;

/// <summary>What one account has used of one limit at one moment, and what is left. Rules and reads share it.</summary>
public readonly struct Allowance
{
    private readonly ImmutableArray<Slice> slices;
    private readonly DateTime now;

    public Allowance(Limit limit, Usage usage, DateTime now)
    {
        (Limit, slices, this.now) = (limit, usage.SlicesOf(limit.CounterId, now), now);
        foreach (var slice in slices)
            (UsedAmount, UsedCount) = (UsedAmount + slice.Amount, UsedCount + slice.Count);
    }

    public Limit Limit { get; }

    public Amount UsedAmount { get; }

    public long UsedCount { get; }

    /// <summary>Never below zero, though a limit may be lowered to less than is used.</summary>
    public Amount? RemainingAmount => Limit.MaxAmount is { } most ? Amount.Max(most - UsedAmount, 0) : null;

    public long? RemainingCount => Limit.MaxCount is { } most ? Math.Max(most - UsedCount, 0) : null;

    /// <summary>The end of a calendar window, or when the oldest write leaves a rolling one.</summary>
    public DateTime? ResetsAt => Limit.FollowsCalendar
        ? slices is [var open, ..] ? open.End : Calendar.End
        : Limit.RollingSeconds is null ? null : Oldest?.End;

    /// <summary>No write from before this moment is counted. Null for a limit that keeps no count.</summary>
    /// <param name="appliesSince">When the limit first applied to the account.</param>
    public DateTime? Since(DateTime appliesSince)
    {
        var start = Limit switch
        {
            { RollingSeconds: { } seconds } => new[]
            {
                now.AddSeconds(-seconds), Oldest is { End: var end } ? LimitCalendar.RollingStart(end, seconds) : now,
            }.Min(),
            { FollowsCalendar: true } => Calendar.Start,
            _ => appliesSince,
        };
        return !Limit.KeepsCount ? null : start > appliesSince ? start : appliesSince;
    }

    private (DateTime Start, DateTime End) Calendar => LimitCalendar.Around(now, Limit.Window!.Value, Limit.TimeZone);

    private Slice? Oldest => slices.FirstOrDefault(slice => !slice.IsEmpty) is { IsEmpty: false } first ? first : null;
}
