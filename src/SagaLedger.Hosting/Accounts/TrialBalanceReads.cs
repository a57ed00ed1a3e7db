using System.Runtime.CompilerServices;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Accounts;

/// <summary>One page of a trial balance, with the totals of all its pages.</summary>
internal sealed record TrialBalancePart(Page<TrialBalanceLine> Lines, IReadOnlyList<PeriodFigures> Totals);

/// <summary>
/// What a period did to each group of accounts. All pages show the moment of the first, so the rows add up to the
/// totals, whatever is written meanwhile.
/// </summary>
internal sealed class TrialBalanceReads(StoredLedger stored)
{
    public const int MostAssets = 10_000;

    // Each large part of a download costs a sweep through the ledger, and stays in memory until it has been read. So
    // parts are very large, and only a few downloads in a process have them. The others go on in small parts.
    private const int LargePart = 130_000;
    private const int SmallPart = 1_000;

    private static readonly SemaphoreSlim LargeDownloads = new(3);

    public async Task<TrialBalancePart> GetAsync(TrialBalanceTerms terms, PageRequest request)
    {
        var place = request.From is { } carried ? TrialBalancePlace.Read(carried) : null;
        var moment = place?.Moment ?? await stored.TrialBalances.ReadMomentAsync();
        var page = await stored.TrialBalances.ListAsync(terms, moment, request with { From = place?.Edge });
        var totals = place?.Totals ?? (place is null && page.Next is null
            ? Sum(page.Items)
            : await stored.TrialBalances.ListTotalsAsync(terms, moment, MostAssets + 1));

        await RequireReadableAsync(moment);
        return totals.Count <= MostAssets
            ? new(page with { Previous = Carry(page.Previous), Next = Carry(page.Next) }, totals)
            : throw new InvalidInputException(
                "asset",
                $"is required, since the totals would have more than the limit of {MostAssets.Grouped()} assets. "
                + "The CSV has no such limit");

        PageEdge? Carry(PageEdge? edge) => edge is null ? null : new TrialBalancePlace(edge, moment, totals).Write();
    }

    /// <summary>Every row as it stands now. It holds no connection while its reader is busy.</summary>
    public async Task<IAsyncEnumerable<TrialBalanceLine>> OpenAsync(
        TrialBalanceTerms terms, CancellationToken cancellation) =>
        StreamAsync(terms, await stored.TrialBalances.ReadMomentAsync(), cancellation);

    private static List<PeriodFigures> Sum(IEnumerable<TrialBalanceLine> lines) =>
    [
        .. lines.GroupBy(line => line.Figures.Asset.Text, line => line.Figures)
            .OrderBy(asset => asset.Key, StringComparer.Ordinal)
            .Select(asset => asset.Aggregate((sum, figures) => sum.Plus(figures))),
    ];

    private async IAsyncEnumerable<TrialBalanceLine> StreamAsync(
        TrialBalanceTerms terms, LedgerMoment moment, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var isLarge = false;
        PageEdge? edge = null;
        try
        {
            do
            {
                cancellation.ThrowIfCancellationRequested();
                isLarge = isLarge || await LargeDownloads.WaitAsync(TimeSpan.Zero, cancellation);
                var page = await ReadBudget.FitAsync(
                    new(isLarge ? LargePart : SmallPart, edge),
                    fitting => stored.TrialBalances.ListAsync(terms, moment, fitting));

                await RequireReadableAsync(moment);
                foreach (var line in page.Items)
                    yield return line;

                edge = page.Next;
            }
            while (edge is not null);
        }
        finally
        {
            if (isLarge)
                LargeDownloads.Release();
        }
    }

    // This comes after the figures, so that it also sees a change that came while they were read.
    private async Task RequireReadableAsync(LedgerMoment moment)
    {
        if (!await stored.TrialBalances.CanReadAsync(moment))
        {
            throw new InvalidInputException(
                "An import or a restore has changed the history that this trial balance began with. "
                + "Read it again from its first page.");
        }
    }
}
