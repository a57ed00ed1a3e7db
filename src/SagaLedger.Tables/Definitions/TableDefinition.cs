namespace SagaLedger.Tables.Definitions;

/// <param name="Path">Where the table stands in its file.</param>
internal sealed record TableDefinition(
    string Path,
    string Schema,
    string Name,
    IReadOnlyList<ColumnDefinition> Columns,
    bool IsDoubleEntry,
    bool IsNumeric,
    bool HasUuidKey,
    bool HasApi,
    GroupedView? Latest,
    GroupedView? Balances,
    Floor? MinBalance,
    IReadOnlyList<EventDefinition> Events)
{
    /// <summary>The column that orders the rows of a table with UUID keys by insertion.</summary>
    public const string InsertionOrder = "insertion_order";
}

/// <param name="References">A schema, a table and a column.</param>
internal sealed record ColumnDefinition(string Name, string Type, bool IsNullable, IReadOnlyList<string>? References);

internal sealed record GroupedView(string Name, IReadOnlyList<string> By);

/// <param name="Min">A plain decimal number.</param>
internal sealed record Floor(IReadOnlyList<string> By, string Min);

/// <param name="Keys">Null for a simple event.</param>
internal sealed record EventDefinition(string FunctionName, IReadOnlyList<string>? Keys);
