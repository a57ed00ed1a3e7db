namespace SagaLedger.Postgres.Queries;

/// <summary>What queries say about a row of the log. Each is named once, and tested against the core.</summary>
internal static class LogSql
{
    /// <summary>The types are written out, not sent as values, so that partial indexes can serve.</summary>
    public static Sql TypeIs(string log, params LogType[] types) =>
        Sql.Raw($"{log}.type in ({string.Join(", ", types.Select(type => (int)type))})");

    /// <summary>The id of the hold that an entry captures, or null.</summary>
    public static Sql HoldOf(string log) => Origin(log, "hold");

    /// <summary>A transaction that is neither a capture nor in a book, and so has no search terms.</summary>
    public static Sql HasNoTerms(string log) => $"{HoldOf(log)} is null and {Origin(log, "book")} is null";

    /// <summary>The first entry of each transfer.</summary>
    public static Sql BeginsTransfer(string log) => $"""
        {TypeIs(log, LogType.NewTransaction, LogType.RevertedTransaction, LogType.HoldPlaced, LogType.TransferRejected)}
        and {HoldOf(log)} is null
        """;

    /// <summary>
    /// The entry that leaves a transfer committed: a transaction that keeps nothing held, or the adjustment that ends
    /// a hold at what was captured.
    /// </summary>
    public static Sql CommitsTransfer(string log) => $"""
        ({TypeIs(log, LogType.NewTransaction, LogType.RevertedTransaction)} and {Origin(log, "keepsRest")} is null
         or {TypeIs(log, LogType.HoldAdjusted)} and {Sql.Raw(log)}.data -> 'isLast' is not null)
        """;

    public static Sql RejectsTransfer(string log) => TypeIs(log, LogType.TransferRejected);

    /// <summary>The id of the transaction that a revert reverts.</summary>
    public static Sql RevertedBy(string log) => Sql.Raw(
        $"coalesce({log}.data ->> 'revertedTransactionID', {log}.data -> 'revertedTransaction' ->> 'id')::bigint");

    /// <summary>The terms of a hold or of a refused transfer, as JSON.</summary>
    public static Sql TermsOf(string log) =>
        Sql.Raw($"coalesce({log}.data -> 'terms', {log}.data -> 'request' -> 'terms')");

    private static Sql Origin(string log, string member) => Sql.Raw($"{log}.data -> 'sagaledger' ->> '{member}'");
}
