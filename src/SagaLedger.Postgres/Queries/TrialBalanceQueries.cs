using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>A place in a ledger's log. Entries are never rewritten, so it can be read again at any later time.</summary>
public sealed record LedgerMoment(long LastLog, long LastTransaction);

/// <summary>A period's figures for groups of accounts, in the order of their names and then of their assets.</summary>
public sealed class TrialBalanceQueries
{
    private const int Widening = 32;

    private static readonly Sql Sums = Sql.Raw(
        "coalesce(sum(opening), 0) as opening, coalesce(sum(debits), 0) as debits, coalesce(sum(credits), 0)");

    private readonly LedgerScope scope;

    internal TrialBalanceQueries(LedgerScope scope) => this.scope = scope;

    /// <summary>Looking up one position costs about as much as sweeping this many transactions.</summary>
    internal double TransactionsPerLookUp { get; set; } = 40;

    public async Task<LedgerMoment> ReadMomentAsync() => (await scope.ListAsync(
        $"select last_log_id, last_transaction_id from {scope.Schema}.ledger_heads where ledger_id = {scope.Id}",
        row => new LedgerMoment(row.Int64(), row.Int64()))).SingleOrDefault() ?? new(-1, -1);

    /// <summary>
    /// Whether the transactions up to the moment's last are still those that the moment had. A restore can take some
    /// away, and an import can bring lower ids after higher ones.
    /// </summary>
    public async Task<bool> CanReadAsync(LedgerMoment moment) => await scope.ListByIndexAsync(
        $"""
        select h.last_log_id >= {moment.LastLog} and not exists (
            select from {scope.Schema}.log
            where ledger_id = {scope.Id} and id > {moment.LastLog} and id <= h.last_imported_log_id
              and (transaction_id <= {moment.LastTransaction}) is true offset 0)
        from {scope.Schema}.ledger_heads h where h.ledger_id = {scope.Id}
        """,
        row => row.Boolean()) is [true];

    /// <summary>The sum of all rows in each asset.</summary>
    public async Task<List<PeriodFigures>> ListTotalsAsync(TrialBalanceTerms terms, LedgerMoment moment, int most) =>
        await new PeriodSums(scope, terms.Period, moment).ListAsync(
            new(scope, terms),
            (await ReadSizeAsync()).AffordableLookUps,
            needsAccounts: false,
            moved => $"""
                with summed as materialized (select asset, {Sums} from {moved} group by 1)
                select * from summed order by 1 limit {most}
                """,
            row => new PeriodFigures(row.Asset(), row.Amount(), row.Amount(), row.Amount()));

    /// <returns>Null if a sweep would take too much memory, or would not save time.</returns>
    public async Task<SweptPositions?> SweepAsync(TrialBalanceTerms terms, LedgerMoment moment)
    {
        var (lookUps, lastPosition) = await ReadSizeAsync();
        return lastPosition > SweptPositions.MostPositions
            ? null
            : await new PeriodSums(scope, terms.Period, moment).SweepAsync(new(scope, terms), lookUps, lastPosition);
    }

    /// <summary>Sums only the groups that the page needs.</summary>
    /// <param name="swept">Of the same terms and moment, to take the figures from.</param>
    public async Task<Page<TrialBalanceLine>> ListAsync(
        TrialBalanceTerms terms, LedgerMoment moment, PageRequest request, SweptPositions? swept = null)
    {
        var keyset = new Keyset<TrialBalanceLine>(
            request,
            descending: false,
            SortColumn<TrialBalanceLine>.Text("account", line => line.Account),
            SortColumn<TrialBalanceLine>.Text("asset", line => line.Figures.Asset.Text));

        GroupKey? edge = keyset.Edge is [string account, string asset] ? new(account, asset) : null;
        var window = new GroupWindow(scope, terms, edge, IsBackward: keyset.ScansDown);
        var (sums, lookUps) = (new PeriodSums(scope, terms.Period, moment), (await ReadSizeAsync()).AffordableLookUps);
        List<TrialBalanceLine> lines = [];

        // A group on which nothing had moved yet has no row, so a window may give fewer rows than it has groups.
        for (var groups = request.Size + 1L; ; groups *= Widening)
        {
            window = window with { Last = await FindEndAsync(window, groups) };
            lines.AddRange(swept is null
                ? await sums.ListAsync(window, lookUps, needsAccounts: true, Grouped, ReadLine)
                : await swept.ListAsync(scope, window, request.Size + 1 - lines.Count));
            if (window.Last is null || lines.Count > request.Size)
                return keyset.ToPage(lines);

            window = window with { Beyond = window.Last, Last = null };
        }

        Sql Grouped(Sql moved) => $"""
            with summed as materialized (select account, bool_or(is_member), asset, {Sums} from {moved} group by 1, 3)
            select * from summed order by account {window.Direction}, asset {window.Direction}
            limit {request.Size + 1 - lines.Count}
            """;
    }

    private static TrialBalanceLine ReadLine(Row row) =>
        new(row.Text(), row.Boolean(), new(row.Asset(), row.Amount(), row.Amount(), row.Amount()));

    /// <returns>A row up to which the window has at least that many groups; null if it has fewer.</returns>
    private async Task<GroupKey?> FindEndAsync(GroupWindow window, long groups)
    {
        for (var positions = groups; ; positions *= Widening)
        {
            var probes = await scope.ListByIndexAsync(
                $"""
                with met as materialized (
                    select account, asset, count(*) as members from {window.Nearest(positions)} p group by 1, 2)
                select (select coalesce(sum(members), 0)::bigint from met), last.account, last.asset
                from (select) one left join (
                    select * from met order by account {window.Direction}, asset {window.Direction}
                    offset {groups - 1} limit 1) last on true
                """,
                row => (Met: row.Int64(), Last: row.IsNull ? (GroupKey?)null : new(row.Text(), row.Text())));

            if (probes[0].Last is not null || probes[0].Met < positions)
                return probes[0].Last;
        }
    }

    private async Task<(long AffordableLookUps, int LastPosition)> ReadSizeAsync() => (await scope.ListAsync(
        $"select transaction_count, last_position_id from {scope.Schema}.ledger_heads where ledger_id = {scope.Id}",
        row => ((long)(row.Int64() / TransactionsPerLookUp), row.Int32()))).SingleOrDefault();
}
