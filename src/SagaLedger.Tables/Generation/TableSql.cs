using SagaLedger.Tables.Definitions;
using static SagaLedger.Tables.Generation.Quoting;

namespace SagaLedger.Tables.Generation;

/// <summary>
/// A view, index, helper table or function that belongs to a ledger table, and holds nothing of its own.
/// </summary>
/// <param name="Kind">As SQL spells it.</param>
/// <param name="Identity">Its quoted name; for a function, with its argument types.</param>
/// <param name="Create">Statements that create it, or bring it up to date.</param>
internal sealed record Part(string Kind, string Identity, string Create);

/// <summary>The expressions that the SQL of one table keeps needing.</summary>
internal sealed class TableSql(TableDefinition definition)
{
    public TableDefinition Definition => definition;

    public string Table { get; } = Name(definition.Schema, definition.Name);

    /// <summary>The comment on each of its parts, as a literal.</summary>
    public string Mark => Text($"Part of the ledger table {Table}");

    public string ValueType => definition.IsNumeric ? "numeric" : "bigint";

    /// <summary>The columns that a caller fills.</summary>
    public IEnumerable<string> Written => definition.Columns.Select(column => column.Name)
        .Concat(definition.IsDoubleEntry ? ["direction", "value"] : ["value"]);

    /// <summary>The declared columns come last, so that a view can grow by them in place.</summary>
    public IEnumerable<string> Visible => Enumerable
        .Concat(
            ["id", "entry_id", "created_at", "value"], definition.IsDoubleEntry ? ["direction"] : Array.Empty<string>())
        .Concat(definition.Columns.Select(column => column.Name));

    public string InsertionOrder => definition.HasUuidKey ? TableDefinition.InsertionOrder : "id";

    public string InSchema(string name) => Name(definition.Schema, name);

    public string Helper(string role) => InSchema(Internal(definition.Name, role));

    /// <summary>What a row adds to a balance: debits minus credits in a double-entry table.</summary>
    public string Signed(string row) =>
        definition.IsDoubleEntry
            ? $"case {row}.direction when 'debit' then {row}.value else -{row}.value end"
            : $"{row}.value";

    /// <param name="options">The function's own settings, such as <c>security definer</c>.</param>
    public static Part Function(string identity, string signature, string returns, string body, string options = "") =>
        new(
        "function",
        identity,
        $"create or replace function {signature} returns {returns} language plpgsql {options}\nas {Body(body)};");
}
