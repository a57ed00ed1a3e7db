namespace SagaLedger.Reconciliation.Files;

/// <summary>The statements of a file, which are kept within the file's limits as they are read.</summary>
internal sealed class StatementDrafts
{
    // A short reference takes many times its length in memory.
    private const int MaxReferences = 2_000_000;

    private int started;
    private int lines;
    private int references;

    public List<StatementDraft> All { get; } = [];

    /// <summary>Starts a statement or a page of one. The caller adds it to <see cref="All"/>, or joins it.</summary>
    public StatementDraft Start(int line) => ++started <= BankFile.MaxStatements
        ? new(line)
        : throw TooMany(BankFile.MaxStatements, "statements");

    /// <param name="line">Null for a CSV row that only states a balance.</param>
    public void Count(DraftLine? line)
    {
        if (++lines > BankFile.MaxLines)
            throw TooMany(BankFile.MaxLines, "entries");

        if ((references += line?.References.Count ?? 0) > MaxReferences)
            throw TooMany(MaxReferences, "references");
    }

    private static InvalidInputException TooMany(int limit, string things) =>
        new($"The file has more than the limit of {limit.Grouped()} {things}. Send a shorter period at a time.");
}
