namespace SagaLedger.Core.Limiting;

/// <summary>The limits of a ledger, or of one account, in the order of their names.</summary>
public sealed record LimitList(ImmutableArray<Limit> All)
{
    public static LimitList Empty { get; } = new([]);

    public Limit? Find(string name) => All.FirstOrDefault(limit => limit.Name == name);

    public LimitList With(Limit limit) =>
        new([.. Without(limit.Name).All.Add(limit).OrderBy(each => each.Name, StringComparer.Ordinal)]);

    public LimitList Without(string name) => new(All.RemoveAll(limit => limit.Name == name));

    /// <summary>The account's own limits, and then those of this list that cover it.</summary>
    public IEnumerable<Limit> ApplyingTo(Account account) =>
        (account.Limits?.All ?? []).Concat(All.Where(limit => limit.Covers!.Includes(account)));

    public bool Equals(LimitList? other) => other is not null && All.SequenceEqual(other.All);

    public override int GetHashCode() => All.Length;
}
