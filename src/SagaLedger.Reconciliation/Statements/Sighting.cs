using System.Numerics;
using SagaLedger.Reconciliation.Files;

namespace SagaLedger.Reconciliation.Statements;

/// <summary>A stored statement, without its lines.</summary>
internal sealed record StatementHead(
    long Id, DateOnly From, DateOnly LastDay, BigInteger? Opening, BigInteger? Closing, BigInteger Sum)
{
    public bool? AddsUp => Opening is null || Closing is null ? null : Opening + Sum == Closing;

    public static StatementHead Of(FileStatement statement, long id)
    {
        var sum = statement.Lines.Aggregate(BigInteger.Zero, (total, line) => total + line.Amount);
        return new(id, statement.From, statement.LastDay, statement.Opening, statement.Closing, sum);
    }
}

/// <summary>A line, at its place in one statement.</summary>
/// <param name="LineId">0 for a line that is not stored yet.</param>
/// <param name="Format">Of the file that the line's references and text are from.</param>
/// <param name="Before">The bank's balance before it, if the statement has a balance.</param>
internal sealed record Sighting(
    StatementHead Statement, int Place, long LineId, FileLine Line, string Format, BigInteger? Before)
{
    public BigInteger? After => Before + Line.Amount;

    /// <summary>Whether it is stored with words of its own, and not with those of the line's first file.</summary>
    public bool HasOwnWords { get; init; }

    public bool IsWordedAs(Sighting other) =>
        Format == other.Format && Line.Text == other.Line.Text && Line.References.SequenceEqual(other.Line.References);

    public static IEnumerable<Sighting> In(StatementHead head, IEnumerable<FileLine> lines, string format)
    {
        var soFar = BigInteger.Zero;
        foreach (var (place, line) in lines.OrderBy(line => line.Date).Index())
        {
            // The two differ in a statement that does not add up. Its last day is nearer to its closing balance.
            var (forwards, backwards) = (head.Opening + soFar, head.Closing - head.Sum + soFar);
            var isOnLastDay = line.Date >= head.LastDay && line.Date > head.From;
            yield return new(head, place, 0, line, format, isOnLastDay ? backwards ?? forwards : forwards ?? backwards);
            soFar += line.Amount;
        }
    }
}
