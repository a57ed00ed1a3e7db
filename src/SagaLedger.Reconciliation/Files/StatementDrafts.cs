namespace SagaLedger.Reconciliation.Files;

/// <summary>The statements of a file, which are kept within the file's limits as they are read.</summary>
internal sealed class StatementDrafts
{
    private int _started;
    private int _lines;

    public List<StatementDraft> All { get; } = [];

    /// <summary>Starts a statement or a page of one. The caller adds it to <see cref="All"/>, or joins it.</summary>
    public StatementDraft Start(int line) => ++_started <= BankFile.MaxStatements
        ? new(line)
        : throw TooMany(BankFile.MaxStatements, "statements");

    public void CountLine()
    {
        if (++_lines > BankFile.MaxLines)
            throw TooMany(BankFile.MaxLines, "entries");
    }

    private static InvalidInputException TooMany(int limit, string things) =>
        new($"The file has more than the limit of {limit.Grouped()} {things}. Send a shorter period at a time.");
}
