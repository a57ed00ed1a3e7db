using System.Globalization;
using System.Runtime.CompilerServices;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Accounts;

/// <summary>One page of a statement, with the balances of its whole period.</summary>
internal sealed record StatementPart(PositionKey Position, Amount Opening, Amount Closing, Page<StatementLine> Lines);

/// <summary>
/// What happened to one account in one asset over a period. All pages of a statement show the moment of its first, so
/// its opening balance and its lines add up to its closing balance, whatever is written meanwhile.
/// </summary>
internal sealed class StatementReads(StoredLedger stored)
{
    // A line brings its whole transaction, which may be large.
    private const int StreamedLines = 200;

    public static Client.StatementLine ToContract(StatementLine line, PositionKey position) => new()
    {
        TransactionId = line.Transaction.Id,
        TransferId = line.TransferId,
        Timestamp = line.Transaction.Timestamp,
        Reference = line.Reference,
        Counterparties = line.CounterpartiesOf(position).ConvertAll(party => party.Text),
        Amount = line.Moved.Balance.Units,
        Balance = line.Balance.Units,
    };

    public async Task<Answer<StatementPart>> GetAsync(string address, Client.StatementQuery query, PageRequest request)
    {
        var position = new PositionKey(Address.Parse(address, "address"), Asset.Parse(query.Asset, "asset"));
        var period = Periods.Between(query.From, query.To);
        return await FindAsync(position, period, request, newestFirst: false) is { } part
            ? part
            : AccountReads.NotFound(address);
    }

    /// <returns>Null if the account does not exist.</returns>
    public async Task<StatementPart?> FindAsync(
        PositionKey position, Period period, PageRequest request, bool newestFirst)
    {
        var moment = CarriedBy(request)
            ?? await stored.Statements.ReadMomentAsync(position, period, request, newestFirst);
        if (moment is null)
            return null;

        var edge = request.From is { Key: [_, _, _, ..] key } given ? given with { Key = key[..2] } : request.From;
        var page = await ReadBudget.FitAsync(
            request with { From = edge },
            fitting => stored.Statements.ListAsync(position, period, fitting, newestFirst, moment));
        if (page.Items is [var first, ..] and [.., var last])
        {
            page = page with
            {
                Previous = Carry(page.Previous, first, facesThePast: !newestFirst),
                Next = Carry(page.Next, last, facesThePast: newestFirst),
            };
        }

        return new(position, moment.Opening, moment.Closing, page);

        PageEdge? Carry(PageEdge? edge, StatementLine line, bool facesThePast)
        {
            var atEdge = moment with { AtEdge = facesThePast ? line.Balance - line.Moved.Balance : line.Balance };
            return edge is null ? null : edge with { Key = [.. edge.Key, .. TextsOf(atEdge)] };
        }
    }

    /// <summary>Every line, oldest first. It holds no connection while its reader is busy.</summary>
    public async IAsyncEnumerable<StatementLine> StreamAsync(
        PositionKey position, Period period, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (PageRequest? request = new(StreamedLines); request is not null;)
        {
            cancellation.ThrowIfCancellationRequested();
            if (await FindAsync(position, period, request, newestFirst: false) is not { Lines: var page })
                yield break;

            foreach (var line in page.Items)
                yield return line;

            request = page.Next is null ? null : request with { From = page.Next };
        }
    }

    // A cursor carries the moment of its first page, after the two parts of its sort key.
    private static StatementMoment? CarriedBy(PageRequest request) =>
        request.From?.Key is [_, _, var last, var opening, var closing, var atEdge]
            ? new(Read(last).AsInt64() ?? throw Foreign(), Read(opening), Read(closing), Read(atEdge))
            : null;

    private static string[] TextsOf(StatementMoment moment) =>
    [
        moment.LastTransaction.ToString(CultureInfo.InvariantCulture),
        $"{moment.Opening}",
        $"{moment.Closing}",
        $"{moment.AtEdge}",
    ];

    // A sum can have more digits than any one amount.
    private static Amount Read(string? text) => text is { Length: <= 2 * Limits.AmountDigits }
        && System.Numerics.BigInteger.TryParse(text, CultureInfo.InvariantCulture, out var units)
        ? new(units)
        : throw Foreign();

    private static InvalidInputException Foreign() => new("cursor", "is not one that this list gave");
}
