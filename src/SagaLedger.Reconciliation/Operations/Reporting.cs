using System.Numerics;
using SagaLedger.Client;
using SagaLedger.Reconciliation.Matching;
using SagaLedger.Reconciliation.Statements;
using SagaLedger.Reconciliation.Store;

namespace SagaLedger.Reconciliation.Operations;

/// <summary>Shows the two balances, the open items between them, and each open line's candidates.</summary>
internal sealed class Reporting(BankSession session, int toleranceDays)
{
    public async Task<Page<BankLine>> ListLinesAsync(BankLineStatus? status, PageRequest request)
    {
        var page = await session.Lines.ListAsync(status, request);

        // What is read for candidates is not part of the page.
        Postgres.ReadBudget.Lift();
        return page.With(await WithCandidatesAsync(page.Items));
    }

    public async Task<ReconciliationReport> ReportAsync(DateTime? asked, ItemWindow? window = null)
    {
        var (size, bankOffset, ledgerOffset) = window ?? new();
        var statements = await session.Statements.ListHeadsAsync();
        var statementsTo = statements.Max(head => (DateOnly?)head.LastDay)?.AddDays(1);
        var to = asked ?? statementsTo?.Midnight();
        var (end, firstDay) = (to ?? Timestamps.Latest, statements.Min(head => (DateOnly?)head.From));

        // A line has no time of day, so it counts as soon as its day has begun.
        var endDay = DateOnly.FromDayNumber(
            (int)Math.Min((end.Ticks + TimeSpan.TicksPerDay - 1) / TimeSpan.TicksPerDay, DateOnly.MaxValue.DayNumber));

        var bank = await BankBalanceAsync(statements, endDay);
        var ledger = await session.Entries.BalanceBeforeAsync(end);
        var atBank = await OpenAtBankAsync(firstDay, endDay, end, bankOffset, size);
        var since = firstDay?.Midnight() ?? DateTime.MinValue;
        var inLedger = await session.Entries.ListOpenAsync(since, end, ledgerOffset, size);
        var transactions = await DescribeAsync(inLedger.Items);
        var unexplained = bank - ledger - atBank.Amount + inLedger.Amount;

        return new()
        {
            To = to,
            StatementsFrom = firstDay,
            StatementsTo = statementsTo,
            BankBalance = bank,
            LedgerBalance = ledger,
            OpenAtBank = atBank,
            OpenInLedger = new(inLedger.Count, inLedger.Amount, [.. inLedger.Items.Select(id => transactions[id])]),
            Unexplained = unexplained,
            AssumesEarlierSettled = firstDay is not null && unexplained is not { IsZero: true }
                && await session.Entries.HasUnmatchedBeforeAsync(since < end ? since : end),
        };
    }

    private async Task<BigInteger?> BankBalanceAsync(List<StatementHead> statements, DateOnly before)
    {
        var closed = statements.FindAll(head => head.Closing is not null && head.LastDay < before);
        if (closed is [])
            return await FromFirstOpeningAsync(statements, before);

        var day = closed.Max(head => head.LastDay);
        var ending = closed.FindAll(head => head.LastDay == day);
        var expected = ending.Count > 1 ? await FromFirstOpeningAsync(statements, day.AddDays(1)) : null;
        return (await ReadDayAsync(day, statements)).BalanceAtEnd(ending, expected)
            + await session.Lines.SumAsync(day.AddDays(1), before);
    }

    private async Task<BigInteger?> FromFirstOpeningAsync(List<StatementHead> statements, DateOnly before)
    {
        var balanced = statements.FindAll(head => (head.Opening ?? head.Closing) is not null);
        if (balanced is [])
            return null;

        var day = balanced.Min(head => head.From);
        var opening = (await ReadDayAsync(day, statements)).BalanceAtStart(balanced.FindAll(head => head.From == day));
        return day <= before
            ? opening + await session.Lines.SumAsync(day, before)
            : opening - await session.Lines.SumAsync(before, day);
    }

    private async Task<DayOfStatements> ReadDayAsync(DateOnly day, List<StatementHead> statements) =>
        new(day, await session.Statements.ListSightingsAsync([day], statements));

    private async Task<OpenItems<BankLine>> OpenAtBankAsync(
        DateOnly? firstDay, DateOnly endDay, DateTime end, int offset, int size)
    {
        var early = firstDay is { } day ? await LateOpeningsAsync(day, end) : [];
        var shown = early.Skip(offset).Take(size).ToList();
        var open =
            await session.Lines.ListOpenAsync(endDay, end, Math.Max(0, offset - early.Count), size - shown.Count);
        return new(
            open.Count + early.Count,
            early.Aggregate(open.Amount, (sum, line) => sum + line.Amount),
            [.. shown, .. await WithCandidatesAsync(await session.Lines.FindAsync([.. open.Items]))]);
    }

    /// <summary>What the opening balance has already, and the ledger has only later.</summary>
    private async Task<List<BankLine>> LateOpeningsAsync(DateOnly firstDay, DateTime end) =>
        (await session.Matches.ListLateOpeningsAsync(end)).ConvertAll(late => new BankLine
        {
            Id = 0,
            Date = firstDay,
            Amount = late.Sum,
            References = [],
            Text = "Part of the opening balance",
            MatchId = late.Match.Id,
            TransactionIds = late.Match.TransactionIds,
            MatchedBy = late.Match.MatchedBy,
        });

    private async Task<List<BankLine>> WithCandidatesAsync(IReadOnlyList<BankLine> lines)
    {
        var reader = new OpenSidesReader(session);
        await reader.AddAsync([.. lines.Where(line => line.MatchId is null)]);
        var candidates = Candidates.For(await reader.FinishAsync(toleranceDays));
        var transactions = await DescribeAsync(candidates.Values.SelectMany(ids => ids));

        return
        [
            .. lines.Select(line => candidates.TryGetValue(line.Id, out var ids)
                ? line with { Candidates = ids.Column(id => transactions[id]) }
                : line),
        ];
    }

    private async Task<Dictionary<long, BankTransaction>> DescribeAsync(IEnumerable<long> ids) =>
        (await session.Entries.FindAsync([.. ids.Distinct()])).ToDictionary(found => found.TransactionId);
}
