using SagaLedger.Client;
using SagaLedger.Postgres;
using SagaLedger.Reconciliation.Files;
using SagaLedger.Reconciliation.Operations;
using SagaLedger.Reconciliation.Store;

namespace SagaLedger.Reconciliation;

/// <summary>Reconciles one ledger's accounts with their banks. It reads the ledger, and never moves money.</summary>
public sealed class Reconciler(StoredLedger ledger, TimeProvider clock)
{
    /// <summary>Of lines, and of transactions, in one match.</summary>
    public const int MostMatchedItems = 10_000;

    public const int MostToleranceDays = 366;

    private const int UsualToleranceDays = 3;

    private readonly BankSessions sessions = new(ledger.Scope);

    private DateTime Now => Timestamps.Truncate(clock.GetUtcNow());

    /// <summary>Stores a file's new lines, and matches all the account's open ones.</summary>
    public Task<BankAnswer<BankUpload>> UploadAsync(
        PositionKey account, BankFile file, int? toleranceDays, BankChange change)
    {
        var (tolerance, fingerprints) = (CheckTolerance(toleranceDays), Fingerprints.OfEach(file.Statements));
        return ChangeAsync<BankUpload>(account, change, ["upload", tolerance, .. fingerprints], async session =>
        {
            var stored = await new StatementStoring(session, Now, change.Actor).StoreAsync(file, fingerprints, Unheard);
            return stored with { Matched = await AutomaticMatching.RunAsync(session, tolerance, Now, Unheard) };
        });
    }

    /// <summary>
    /// Stores several files or none, then matches, then reports. Matching waits for the last file, since a line of that
    /// may cast doubt on a line of the first.
    /// </summary>
    public Task<BankAnswer<ReconciledFiles>> ReconcileAsync(
        PositionKey account,
        IReadOnlyList<BankFile> files,
        DateTime? to,
        int? toleranceDays,
        (bool IsDryRun, string? Actor) change,
        IProgress<double>? progress)
    {
        var tolerance = CheckTolerance(toleranceDays);
        return sessions.ChangeAsync<ReconciledFiles>(account, change.IsDryRun, async session =>
        {
            var storing = new StatementStoring(session, Now, change.Actor);
            List<BankUpload> stored = [];
            foreach (var file in files)
            {
                stored.Add(await storing.StoreAsync(
                    file,
                    Fingerprints.OfEach(file.Statements),
                    done => progress?.Report(0.3 * (stored.Count + done) / files.Count)));
            }

            var matched = await AutomaticMatching.RunAsync(
                session, tolerance, Now, done => progress?.Report(0.3 + (0.6 * done)));
            var all = new BankUpload(
                [.. stored.SelectMany(file => file.Statements)],
                stored.Sum(file => file.Added),
                stored.Sum(file => file.Repeated),
                matched);
            return new ReconciledFiles(all, await new Reporting(session, tolerance).ReportAsync(to));
        });
    }

    public Task<BankAnswer<BankStatement>> DeleteStatementAsync(PositionKey account, long id, BankChange change) =>
        ChangeAsync(
            account,
            change,
            ["delete", id],
            session => new StatementStoring(session, Now, change.Actor).DeleteAsync(id));

    public Task<BankAnswer<BankMatch>> MatchAsync(PositionKey account, NewBankMatch match, BankChange change)
    {
        var (lines, transactions) =
            (CheckIds(match.LineIds, "lineIds"), CheckIds(match.TransactionIds, "transactionIds"));
        if (lines is [] && transactions is [])
            throw new InvalidInputException("A match needs lineIds, transactionIds, or both.");
        if (match.Opening && lines is not [])
            throw new InvalidInputException("lineIds", "must be empty with opening, which marks only transactions");

        return ChangeAsync(
            account,
            change,
            ["match", match.Opening, lines.Length, .. lines, .. transactions],
            session => new HandMatching(session, Now, change.Actor).MatchAsync(lines, transactions, match.Opening));
    }

    public Task<BankAnswer<BankMatch>> UnmatchAsync(PositionKey account, long id, BankChange change) => ChangeAsync(
        account, change, ["unmatch", id], session => new HandMatching(session, Now, change.Actor).UnmatchAsync(id));

    /// <summary>Matches the open lines again, and reports.</summary>
    public Task<BankAnswer<ReconciliationReport>> MatchAgainAsync(
        PositionKey account, DateTime? to, int? toleranceDays, BankChange change)
    {
        var tolerance = CheckTolerance(toleranceDays);
        return ChangeAsync<ReconciliationReport>(account, change, ["reconcile", to?.Ticks, tolerance], async session =>
        {
            await AutomaticMatching.RunAsync(session, tolerance, Now, Unheard);
            return await new Reporting(session, tolerance).ReportAsync(to);
        });
    }

    public Task<BankAnswer<ReconciliationReport>> ReportAsync(PositionKey account, DateTime? to, int? toleranceDays)
    {
        var tolerance = CheckTolerance(toleranceDays);
        return sessions.ReadAsync<ReconciliationReport>(
            account, async session => await new Reporting(session, tolerance).ReportAsync(to));
    }

    public Task<BankAnswer<BankMatch>> GetMatchAsync(PositionKey account, long id) => sessions.ReadAsync<BankMatch>(
        account, async session => await session.Matches.FindAsync(id) is { } match ? match : HandMatching.NotFound(id));

    public Task<BankAnswer<Page<BankStatement>>> ListStatementsAsync(PositionKey account, PageRequest request) =>
        ListAsync(account, request, (session, page) => session.Statements.ListAsync(page));

    public Task<BankAnswer<Page<BankMatch>>> ListMatchesAsync(PositionKey account, PageRequest request) =>
        ListAsync(account, request, (session, page) => session.Matches.ListAsync(page));

    public Task<BankAnswer<Page<BankLine>>> ListLinesAsync(
        PositionKey account, BankLineStatus? status, int? toleranceDays, PageRequest request)
    {
        var tolerance = CheckTolerance(toleranceDays);
        return ListAsync(
            account, request, (session, page) => new Reporting(session, tolerance).ListLinesAsync(status, page));
    }

    /// <summary>A report, and a page each of the statements and the matches, all from one moment.</summary>
    public Task<BankAnswer<BankOverview>> OverviewAsync(
        PositionKey account,
        DateTime? to,
        int? toleranceDays,
        ItemWindow items,
        PageRequest statements,
        PageRequest matches)
    {
        var tolerance = CheckTolerance(toleranceDays);
        return sessions.ReadAsync<BankOverview>(account, async session =>
        {
            var listed = await session.Matches.ListAsync(matches);
            var firstLines =
                await session.Lines.FindAsync([.. listed.Items.SelectMany(match => match.LineIds.Take(1)).Distinct()]);
            return new BankOverview(
                await new Reporting(session, tolerance).ReportAsync(to, items),
                await session.Statements.ListAsync(statements),
                listed,
                firstLines.ToDictionary(line => line.Id));
        });
    }

    private static void Unheard(double done)
    {
    }

    public static int CheckTolerance(long? days) => days is < 0 or > MostToleranceDays
        ? throw new InvalidInputException("toleranceDays", $"must be a whole number from 0 to {MostToleranceDays}")
        : (int)(days ?? UsualToleranceDays);

    private static long[] CheckIds(IReadOnlyList<long>? ids, string field)
    {
        if (ids?.Count > MostMatchedItems)
            throw new InvalidInputException(field, $"has more than the limit of {MostMatchedItems.Grouped()}");

        return ids?.CountBy(id => id).FirstOrDefault(each => each.Value > 1) is { Value: > 1, Key: var twice }
            ? throw new InvalidInputException(field, $"has {twice} twice")
            : [.. (ids ?? []).Order()];
    }

    private Task<BankAnswer<Page<T>>> ListAsync<T>(
        PositionKey account, PageRequest request, Func<BankSession, PageRequest, Task<Page<T>>> list) =>
        ReadBudget.FitAsync(
            request, fitting => sessions.ReadAsync<Page<T>>(account, async session => await list(session, fitting)));

    /// <param name="content">What must be the same when the change comes again under its key.</param>
    private Task<BankAnswer<T>> ChangeAsync<T>(
        PositionKey account, BankChange change, object?[] content, Func<BankSession, Task<BankAnswer<T>>> run)
        where T : class => sessions.ChangeAsync(account, change.IsDryRun, session => change.Key is null
        ? run(session)
        : KeptAnswers.OnceAsync(
            session, change.Key, Fingerprints.Of([account.Address, account.Asset, .. content]), () => run(session)));
}
