using System.Runtime.CompilerServices;

namespace SagaLedger.Hosting.Accounts;

/// <summary>One page of a statement, with the balances of its whole period.</summary>
internal sealed record StatementPage(PositionKey Position, Amount Opening, Amount Closing, Page<StatementLine> Lines);

/// <summary>What happened to one account in one asset over a period, for the API and the console alike.</summary>
internal static class Statements
{
    // A line brings its whole transaction, which may be large.
    private const int StreamedLines = 200;

    public static async Task<Answer<StatementPage>> GetStatementAsync(
        this OpenLedger ledger, string address, Client.StatementQuery query, PageRequest request)
    {
        var position = new PositionKey(Address.Parse(address, "address"), Asset.Parse(query.Asset, "asset"));
        var period = Periods.Between(query.From, query.To);
        return await ledger.Stored.Accounts.FindAsync(position.Address) is null
            ? AccountOperations.NotFound(address)
            : await ledger.GetStatementAsync(position, period, request, newestFirst: false);
    }

    public static Task<StatementPage> GetStatementAsync(
        this OpenLedger ledger, PositionKey position, Period period, PageRequest request, bool newestFirst) =>
        ledger.Stored.InSnapshotAsync(async state =>
        {
            var end = period.To ?? Timestamps.Round(DateTimeOffset.MaxValue);
            var balances = await state.Statements.BalancesAtAsync(
                position, period.From is { } from ? [from.AddMicroseconds(-1), end] : [end]);

            var lines = await state.Statements.ListAsync(position, period, request, newestFirst);
            return new StatementPage(position, period.From is null ? 0 : balances[0], balances[^1], lines);
        });

    /// <summary>
    /// Every line as it stood at the start, oldest first. It holds no connection while its reader is busy.
    /// </summary>
    public static async IAsyncEnumerable<StatementLine> StreamStatementAsync(
        this OpenLedger ledger, PositionKey position, Period period,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        var (last, page) = await ledger.Stored.InSnapshotAsync(async state => (
            (await state.Transfers.ReadHeadAsync()).Head.LastTransactionId,
            await state.Statements.ListAsync(position, period, new(StreamedLines), newestFirst: false)));

        // Later pages would count what is backdated meanwhile, so the balance is carried on from the first.
        var balance = page.Items is [var first, ..] ? first.Balance - first.Moved.Balance : 0;
        while (true)
        {
            foreach (var line in page.Items)
                yield return line with { Balance = balance += line.Moved.Balance };

            cancellation.ThrowIfCancellationRequested();
            if (page.Next is null)
                yield break;

            page = await ledger.Stored.Statements.ListAsync(
                position, period, new(StreamedLines, page.Next), false, last);
        }
    }

    public static Client.StatementLine ToContract(this StatementLine line, PositionKey position) => new()
    {
        TransactionId = line.Transaction.Id,
        TransferId = line.TransferId,
        Timestamp = line.Transaction.Timestamp,
        Reference = line.Reference,
        Counterparties = line.CounterpartiesOf(position).ConvertAll(party => party.Text),
        Amount = line.Moved.Balance.Units,
        Balance = line.Balance.Units,
    };
}
