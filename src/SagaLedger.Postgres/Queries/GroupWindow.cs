using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>The place of a row in a trial balance.</summary>
internal readonly record struct GroupKey(string Account, string Asset);

/// <summary>
/// The positions <c>p</c> behind a run of a trial balance's rows. The run begins beyond one row and ends at another.
/// </summary>
/// <param name="Beyond">Null to begin at the first row.</param>
/// <param name="Last">Null to go on to the end.</param>
internal sealed record GroupWindow(
    LedgerScope Scope, TrialBalanceTerms Terms, GroupKey? Beyond = null, GroupKey? Last = null, bool IsBackward = false)
{
    // In byte order, every character of an address lies between these two.
    private const string BelowAll = "!";
    private const string AboveAll = "~";

    /// <summary>A relation of <c>id</c>, <c>address</c>, <c>account</c>, <c>asset</c> and <c>dated</c>.</summary>
    /// <remarks>It reads little more than the run's own part of the index.</remarks>
    public Sql ByIndex
    {
        get
        {
            var ranges = AddressRanges();
            return $"""
                (select p.* from unnest({ranges.ConvertAll(r => r.Start)}, {ranges.ConvertAll(r => r.End)}) r (low, high)
                 cross join lateral ({Between($"r.low", $"r.high")} offset 0) p)
                """;
        }
    }

    /// <summary>The same relation as one scan, for a run that has much of the ledger.</summary>
    public Sql ByScan
    {
        get
        {
            var end = AddressRanges().Select(range => range.End).Max(StringComparer.Ordinal);
            return $"({Between($"{Lowest}", $"{end}")} offset 0)";
        }
    }

    public Sql Direction => Sql.Raw(IsBackward ? "desc" : "asc");

    private string Lowest => (IsBackward ? Last : Beyond)?.Account ?? "";

    private string? Highest => (IsBackward ? Beyond : Last)?.Account;

    // An array of segments costs several times as much as split_part, so the usual cases do without one.
    private Sql Group => Terms.Depth switch
    {
        1 => $"split_part(p.address, ':', 1)",
        2 => UnlessWhole($"split_part(p.address, ':', 1) || ':' || split_part(p.address, ':', 2)"),
        _ => UnlessWhole($"array_to_string((string_to_array(p.address, ':'))[1:{Terms.Depth}], ':')"),
    };

    /// <summary>The positions that come first by address, which is nearly the order of the rows.</summary>
    public Sql Nearest(long count) => $"""
        ({Between($"{Lowest}", $"{(Highest is null ? AboveAll : Highest + BelowAll)}")}
         order by p.address {Direction}, p.asset {Direction} limit {count})
        """;

    public Sql HasAsset(Sql column) => Terms.Asset is { } asset ? Sql.Of($"{column} = {asset.Text}") : Sql.True;

    private Sql Between(Sql start, Sql end) => $"""
        select p.id, p.address, {Group} as account, p.asset, p.dated from {Scope.Schema}.account_positions p
        where p.ledger_id = {Scope.Id} and p.address >= {start} and p.address < {end}
          and {HasAsset($"p.asset")}
          and {(Terms.Accounts is { } pattern ? FilterSql.Address($"p.address", [pattern]) : Sql.True)}
          and {Compare(Beyond, IsBackward ? "<" : ">")} and {Compare(Last, IsBackward ? ">=" : "<=")}
        """;

    private Sql UnlessWhole(Sql cut) =>
        $"case when split_part(p.address, ':', {Terms.Depth + 1}) = '' then p.address else {cut} end collate \"C\"";

    private Sql Compare(GroupKey? key, string comparison) => key is var (account, asset)
        ? Sql.Of($"({Group}, p.asset) {Sql.Raw(comparison)} ({account}, {asset})")
        : Sql.True;

    // Digits and "-" sort before ":". So the group "a" comes before "a1", but its address "a:x" comes after. Each
    // beginning of the highest group's name may be such a group, and has a range of its own.
    private List<(string Start, string End)> AddressRanges()
    {
        if (Highest is not { } highest)
            return [(Lowest, AboveAll)];

        var laterMembers = Enumerable.Range(1, highest.Length)
            .Where(length => length == highest.Length || highest[length] < ':')
            .Select(length => highest[..length])
            .Where(group => group.Count(':') + 1 == Terms.Depth && string.CompareOrdinal(group, Lowest) >= 0)
            .Select(group => (group + ":", group + ";"));

        return [(Lowest, highest + BelowAll), .. laterMembers];
    }
}
