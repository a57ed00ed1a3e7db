using SagaLedger.Reconciliation.Files;
using SagaLedger.Reconciliation.Statements;
using SagaLedger.Reconciliation.Store;

namespace SagaLedger.Reconciliation.Operations;

/// <summary>Keeps a line's references and text equal to what its statements say together.</summary>
internal sealed class Rewording(BankSession session, DateTime now, string? actor)
{
    /// <param name="repeats">A batch of a new file's lines that were stored already.</param>
    /// <param name="known">The earlier sightings of each line.</param>
    public async Task GainAsync(IEnumerable<Sighting> repeats, ILookup<long, Sighting> known)
    {
        (long, FileLine)[] gains =
        [
            .. from seen in repeats
               where !known[seen.LineId].Any(seen.IsWordedAs)
               let before = JointWords.Of(known[seen.LineId])
               let after = JointWords.Add(before, seen.Line)
               where after != before
               select (seen.LineId, after),
        ];
        if (gains is not [] && await session.Lines.RewordAsync(gains) is [_, ..] matchedByAmount)
            await RemoveContradictedAsync([.. matchedByAmount]);
    }

    /// <summary>Takes from some lines what only a statement that is now deleted said.</summary>
    public async Task RestoreAsync(List<(long Id, DateOnly Day)> lines)
    {
        if (lines is [])
            return;

        var wanted = lines.Select(line => line.Id).ToHashSet();
        var remaining = await session.Statements.ListSightingsAsync(
            [.. lines.Select(line => line.Day).Distinct()], await session.Statements.ListHeadsAsync());
        var byLine = remaining.Where(seen => wanted.Contains(seen.LineId)).GroupBy(seen => seen.LineId);
        foreach (var batch in byLine.Chunk(BankColumns.BatchRows))
            await session.Lines.RewordAsync(batch.Column(line => (line.Key, JointWords.Of(line))));
    }

    // A match by amount rests on the line's naming no other transaction.
    private async Task RemoveContradictedAsync(long[] lineIds)
    {
        var (lines, reader) = (await session.Lines.FindAsync(lineIds), new OpenSidesReader(session));
        await reader.AddAsync(lines);
        var sides = reader.WithoutTransactions();
        var claims = sides.Claims();
        var contradicted =
            from line in lines.Zip(sides.Lines, (stored, read) => (Stored: stored, read.Names))
            let claimed = line.Names.SelectMany(name => claims[(name, line.Stored.Amount.Sign)])
            where claimed.Any() && !claimed.Contains(line.Stored.TransactionIds[0])
            select line.Stored.MatchId!.Value;
        await session.Matches.RemoveAsync([.. contradicted], bars: false, now, actor);
    }
}
