using SagaLedger.Reconciliation.Files;
using SagaLedger.Reconciliation.Statements;
using SagaLedger.Reconciliation.Store;
using BankStatement = SagaLedger.Client.BankStatement;

namespace SagaLedger.Reconciliation.Operations;

/// <summary>Stores and deletes statements, with the lines that no other statement has.</summary>
internal sealed class StatementStoring(BankSession session, DateTime now, string? actor)
{
    /// <param name="fingerprints">One for each statement.</param>
    /// <param name="report">Is told between batches how much is done, from 0 to 1.</param>
    public async Task<Client.BankUpload> StoreAsync(BankFile file, Guid[] fingerprints, Action<double> report)
    {
        var stored = await session.Statements.FindAsync(fingerprints);
        var repeated = stored.Values.Select(statement => statement.Id).ToHashSet();
        var fresh = fingerprints.Zip(file.Statements).Where(each => !stored.ContainsKey(each.First)).ToList();
        if (fresh is [{ Second.BankAccount: { } bankAccount }, ..])
            await CheckBankAccountAsync(bankAccount);

        List<Sighting> lines = [];
        foreach (var ((fingerprint, statement), id) in fresh.Zip(await NextIdsAsync("statement", fresh.Count)))
        {
            var head = StatementHead.Of(statement, id);
            lines.AddRange(Sighting.In(head, statement.Lines, file.Format));
            stored[fingerprint] =
                BankStatementTable.ToContract(head, statement.BankAccount, statement.Lines.Count, now, actor);
        }

        var added = await StoreLinesAsync(lines, repeated, report);
        await session.Statements.InsertAsync(fresh.Select(each => (each.First, stored[each.First])));
        var all = fingerprints.Column(fingerprint => stored[fingerprint]);
        return new(all, added, Repeated: all.Sum(statement => statement.Lines) - added, Matched: 0);
    }

    public async Task<BankAnswer<BankStatement>> DeleteAsync(long id)
    {
        if (await session.Statements.DeleteAsync(id) is not { } deleted)
            return new Rejection(ErrorCodes.NotFound, $"The account has no bank statement {id} in this asset.");

        var reworded = await session.Statements.ListRewordedAsync(id);
        var matches = await session.Lines.DeleteAsync([.. await session.Statements.UnlinkAsync(id)]);
        await session.Matches.RemoveAsync(matches, bars: false, now, actor);
        await new Rewording(session, now, actor).RestoreAsync(reworded);
        return deleted;
    }

    private async Task CheckBankAccountAsync(string name)
    {
        if ((await session.Statements.ListBankAccountsAsync()).Find(own => Iban.AreDifferent(own, name)) is { } other)
        {
            throw new InvalidInputException(
                $"The file is of the bank account {UserText.Quote(name)}, but this account has statements of "
                + $"{UserText.Quote(other)}. Upload it to the ledger account that mirrors its bank account, or delete "
                + "those statements first.");
        }
    }

    /// <param name="repeated">The stored statements that the file has too.</param>
    /// <returns>How many lines are new.</returns>
    private async Task<int> StoreLinesAsync(List<Sighting> lines, HashSet<long> repeated, Action<double> report)
    {
        var known = await session.Statements.ListSightingsAsync(
            [.. lines.Select(seen => seen.Line.Date).Distinct()], await session.Statements.ListHeadsAsync());
        var taken = known.Where(seen => repeated.Contains(seen.Statement.Id)).Select(seen => seen.LineId);
        var twins = RepeatedLines.Find(lines, known, taken);
        var byLine = known.ToLookup(seen => seen.LineId);

        foreach (var (index, batch) in lines.Chunk(BankColumns.BatchRows).Index())
        {
            if (index > 0)
                report(1.0 * index * BankColumns.BatchRows / lines.Count);

            var byTwin = batch.ToLookup(seen => twins.ContainsKey((seen.Statement.Id, seen.Place)));
            var ids = await NextIdsAsync("line", byTwin[false].Count());
            var added = byTwin[false].Zip(ids, (seen, id) => seen with { LineId = id }).ToArray();
            var shared = byTwin[true].Column(seen => AsRepeatOf(twins[(seen.Statement.Id, seen.Place)], seen));

            await session.Lines.InsertAsync(added);
            await session.Statements.LinkAsync([.. added, .. shared]);
            await new Rewording(session, now, actor).GainAsync(shared, byLine);
        }

        return lines.Count - twins.Count;

        Sighting AsRepeatOf(long line, Sighting seen) => seen with
        {
            LineId = line,
            HasOwnWords = !byLine[line].Any(other => !other.HasOwnWords && other.IsWordedAs(seen)),
        };
    }

    private Task<List<long>> NextIdsAsync(string kind, int count) => session.NextIdsAsync($"bank_{kind}_ids", count);
}
