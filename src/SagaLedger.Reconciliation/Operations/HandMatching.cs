using System.Numerics;
using SagaLedger.Reconciliation.Matching;
using SagaLedger.Reconciliation.Store;
using BankMatch = SagaLedger.Client.BankMatch;

namespace SagaLedger.Reconciliation.Operations;

/// <summary>Makes and removes the matches that a person asks for.</summary>
internal sealed class HandMatching(BankSession session, DateTime now, string? actor)
{
    public static Rejection NotFound(long id) =>
        new(ErrorCodes.NotFound, $"The account has no bank match {id} in this asset.");

    public async Task<BankAnswer<BankMatch>> MatchAsync(long[] lineIds, long[] transactionIds, bool isOpening)
    {
        var lines = await session.Lines.FindItemsAsync(lineIds);
        var transactions = (await session.Entries.FindAsync(transactionIds)).ConvertAll(found =>
            (Item: new MatchedItem(found.TransactionId, found.Timestamp.UtcDateTime, found.Amount), found.MatchId));

        var refusal = FindMissing("bank line", lineIds, lines)
            ?? FindMissing("transaction", transactionIds, transactions)
            ?? FindMatched("Bank line", lines) ?? FindMatched("Transaction", transactions)
            ?? (isOpening ? null : FindDifference(SumOf(lines), SumOf(transactions)));
        if (refusal is not null)
            return refusal;

        var id = await session.Matches.InsertAsync(
            isOpening ? MatchRules.Opening : MatchRules.Hand,
            lines.Column(line => line.Item),
            transactions.Column(transaction => transaction.Item),
            now,
            actor);
        return (await session.Matches.FindAsync(id))!;
    }

    public async Task<BankAnswer<BankMatch>> UnmatchAsync(long id)
    {
        if (await session.Matches.FindAsync(id) is not { } match)
            return NotFound(id);
        if (match.RemovedAt is not null)
            return new Rejection(ErrorCodes.NotFound, $"Bank match {id} has been removed already.");

        await session.Matches.RemoveAsync([id], bars: true, now, actor);
        return match with { RemovedAt = now, RemovedBy = actor };
    }

    private static BigInteger SumOf(List<(MatchedItem Item, long? MatchId)> side) =>
        side.Aggregate(BigInteger.Zero, (sum, each) => sum + each.Item.Amount);

    private static Rejection? FindMissing(string kind, long[] wanted, List<(MatchedItem Item, long? MatchId)> found) =>
        wanted.Except(found.Select(each => each.Item.Id)).ToList() is [var id, ..]
            ? new(ErrorCodes.NotFound, $"The account has no {kind} {id} in this asset.")
            : null;

    private static Rejection? FindMatched(string kind, List<(MatchedItem Item, long? MatchId)> side) =>
        side.Find(each => each.MatchId is not null) is (var item, { } match)
            ? new(ErrorCodes.AlreadyMatched, $"{kind} {item.Id} is in match {match} already. Remove that first.")
            : null;

    private static Rejection? FindDifference(BigInteger lines, BigInteger transactions) => lines == transactions
        ? null
        : new(
            ErrorCodes.AmountsDiffer,
            $"The lines add up to {new Amount(lines)}, and the transactions to {new Amount(transactions)}.");
}
