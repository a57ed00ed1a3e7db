using System.Globalization;
using System.Runtime.CompilerServices;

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
        return await stored.Accounts.FindAsync(position.Address) is null
            ? AccountReads.NotFound(address)
            : await GetAsync(position, period, request, newestFirst: false);
    }

    public async Task<StatementPart> GetAsync(
        PositionKey position, Period period, PageRequest request, bool newestFirst)
    {
        var (moment, page) = await ReadBudget.FitAsync(
            request, async fitting => Moment.CarriedBy(request) is { } carried
            ? (carried, await ReadLaterPageAsync(position, period, fitting, newestFirst, carried))
            : await stored.InSnapshotAsync(state => ReadFirstPageAsync(state, position, period, fitting, newestFirst)));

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
            return edge is null ? null : edge with { Key = [.. edge.Key, .. atEdge.Texts()] };
        }
    }

    /// <summary>Every line, oldest first. It holds no connection while its reader is busy.</summary>
    public async IAsyncEnumerable<StatementLine> StreamAsync(
        PositionKey position, Period period, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (PageRequest? request = new(StreamedLines); request is not null;)
        {
            cancellation.ThrowIfCancellationRequested();
            var page = (await GetAsync(position, period, request, newestFirst: false)).Lines;
            foreach (var line in page.Items)
                yield return line;

            request = page.Next is null ? null : request with { From = page.Next };
        }
    }

    private static async Task<(Moment, Page<StatementLine>)> ReadFirstPageAsync(
        StoredLedger state, PositionKey position, Period period, PageRequest request, bool newestFirst)
    {
        var end = period.To ?? Timestamps.Latest;
        var balances = await state.Statements.BalancesAtAsync(
            position, period.From is { } from ? [from.AddMicroseconds(-1), end] : [end]);
        var last = (await state.Transfers.ReadHeadAsync()).Head.LastTransactionId;
        return (
            new(last, period.From is null ? 0 : balances[0], balances[^1], AtEdge: 0),
            await state.Statements.ListAsync(position, period, request, newestFirst));
    }

    // The stored balances count what was backdated since the first page, so they are carried on from the page's edge.
    private async Task<Page<StatementLine>> ReadLaterPageAsync(
        PositionKey position, Period period, PageRequest request, bool newestFirst, Moment moment)
    {
        var edge = request.From! with { Key = request.From.Key[..2] };
        var page = await stored.Statements.ListAsync(
            position, period, request with { From = edge }, newestFirst, moment.LastTransaction);

        var inOrder = newestFirst ? page.Items.Reverse() : page.Items;
        var isEarlier = newestFirst != edge.IsBackward;
        var balance = isEarlier
            ? inOrder.Aggregate(moment.AtEdge, (sum, line) => sum - line.Moved.Balance)
            : moment.AtEdge;
        var lines = inOrder.Select(line => line with { Balance = balance += line.Moved.Balance }).ToList();
        if (newestFirst)
            lines.Reverse();

        return page.With(lines);
    }

    /// <summary>What a cursor carries of its first page, after the two parts of its sort key.</summary>
    /// <param name="AtEdge">The balance between the page that gave the cursor and the page that it leads to.</param>
    private sealed record Moment(long LastTransaction, Amount Opening, Amount Closing, Amount AtEdge)
    {
        public static Moment? CarriedBy(PageRequest request) =>
            request.From?.Key is [_, _, var last, var opening, var closing, var atEdge]
                ? new(Read(last).AsInt64() ?? throw Foreign(), Read(opening), Read(closing), Read(atEdge))
                : null;

        public string[] Texts() =>
            [LastTransaction.ToString(CultureInfo.InvariantCulture), $"{Opening}", $"{Closing}", $"{AtEdge}"];

        // A sum can have more digits than any one amount.
        private static Amount Read(string? text) => text is { Length: <= 2 * Limits.AmountDigits }
            && System.Numerics.BigInteger.TryParse(text, CultureInfo.InvariantCulture, out var units)
            ? new(units)
            : throw Foreign();

        private static InvalidInputException Foreign() => new("cursor", "is not one that this list gave");
    }
}
