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

    private const int StreamedLines = 5_000;

    // A download's sweep stays in memory until its reader has finished, so only a few in a process have one. The
    // others sum each part as it comes, which is slower.
    private static readonly SemaphoreSlim Sweeps = new(2);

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
        TrialBalanceTerms terms, CancellationToken cancellation)
    {
        var moment = await stored.TrialBalances.ReadMomentAsync();
        var first = await ReadPartAsync(terms, moment, edge: null, swept: null);
        return first.Items.ToAsyncEnumerable().Concat(StreamOnAsync(terms, moment, first.Next, cancellation));
    }

    private static List<PeriodFigures> Sum(IEnumerable<TrialBalanceLine> lines) =>
    [
        .. lines.GroupBy(line => line.Figures.Asset.Text, line => line.Figures)
            .OrderBy(asset => asset.Key, StringComparer.Ordinal)
            .Select(asset => asset.Aggregate((sum, figures) => sum.Plus(figures))),
    ];

    private async IAsyncEnumerable<TrialBalanceLine> StreamOnAsync(
        TrialBalanceTerms terms,
        LedgerMoment moment,
        PageEdge? edge,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        var maySweep = edge is not null && await Sweeps.WaitAsync(TimeSpan.Zero, cancellation);
        try
        {
            var swept = maySweep ? await stored.TrialBalances.SweepAsync(terms, moment) : null;
            while (edge is not null)
            {
                cancellation.ThrowIfCancellationRequested();
                var part = await ReadPartAsync(terms, moment, edge, swept);
                foreach (var line in part.Items)
                    yield return line;

                edge = part.Next;
            }
        }
        finally
        {
            if (maySweep)
                Sweeps.Release();
        }
    }

    private async Task<Page<TrialBalanceLine>> ReadPartAsync(
        TrialBalanceTerms terms, LedgerMoment moment, PageEdge? edge, SweptPositions? swept)
    {
        var part = await stored.TrialBalances.ListAsync(terms, moment, new(StreamedLines, edge), swept);
        await RequireReadableAsync(moment);
        return part;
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
