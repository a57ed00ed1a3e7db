using System.Text.Json;
using System.Text.RegularExpressions;

namespace SagaLedger.Tables.Definitions;

/// <summary>Reads a file of definitions, and finds every mistake that can be found without a database.</summary>
internal sealed partial class DefinitionReader
{
    private static readonly string[] ReservedColumns =
        ["id", "entry_id", "created_at", "value", TableDefinition.InsertionOrder];

    private readonly HashSet<(string Schema, string Name, bool IsFunction)> names = [];

    public static List<TableDefinition> Read(string json)
    {
        try
        {
            var options = new JsonDocumentOptions
            {
                AllowDuplicateProperties = false,
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            };
            using var document = JsonDocument.Parse(json.TrimStart('\uFEFF'), options);
            return [.. new JsonPlace(document.RootElement, "$").Object("tables")["tables"].Items()
                .Select(new DefinitionReader().ReadTable)];
        }
        catch (JsonException e)
        {
            var line = e.LineNumber is { } index ? $" at line {index + 1}" : "";
            throw new LedgerTablesException("$", $"is not valid JSON{line}: {Reason(e)}");
        }
        catch (InvalidOperationException)
        {
            throw new LedgerTablesException("$", "has a string with half of a surrogate pair");
        }
    }

    // The parser's other messages speak of the text, and these of its own workings.
    private static string Reason(JsonException fault) => fault.Message.Split(" LineNumber:")[0] switch
    {
        var said when said.Contains("isFinalBlock", StringComparison.Ordinal) => "it is empty",
        var said when said.StartsWith("Expected depth", StringComparison.Ordinal) =>
            "it ends too early; a closing bracket or brace is missing",
        var said => said.Replace(" encountered during deserialization", "", StringComparison.Ordinal),
    };

    private static List<ColumnDefinition> ReadColumns(JsonPlace list, bool isDoubleEntry)
    {
        List<ColumnDefinition> columns = [];
        foreach (var column in list.Items().Select(item => item.Object("name", "type", "nullable", "references")))
        {
            var (name, type) = (column["name"].Name(), column["type"].Text().Trim());
            if (ReservedColumns.Contains(name) || (isDoubleEntry && name == "direction")
                || columns.Exists(other => other.Name == name))
                throw column["name"].Mistake($"the table has a column {name} already");

            // A type cannot be quoted, so it must look like one and nothing more.
            if (!TypeName().IsMatch(type))
                throw column["type"].Mistake("must be the name of a PostgreSQL type, such as text or numeric(12,2)");

            var target = column["references"].IsAbsent ? null : column["references"].Text().Split('.');
            if (target is not (null or { Length: 3 }))
                throw column["references"].Mistake("must be schema.table.column");

            columns.Add(
                new(name, type, column["nullable"].Flag(), target?.Select(column["references"].Checked).ToList()));
        }

        return columns;
    }

    private static List<string> ReadGroup(JsonPlace list, List<ColumnDefinition> columns)
    {
        List<string> group = [];
        foreach (var item in list.Items())
        {
            if (!columns.Exists(column => column.Name == item.Name()) || group.Contains(item.Text()))
                throw item.Mistake(
                    $"must name, once, one of the table's columns: {string.Join(", ", columns.Select(c => c.Name))}");

            group.Add(item.Text());
        }

        return group;
    }

    private static List<string> ReadBalanceGroup(JsonPlace list, List<ColumnDefinition> columns) =>
        ReadGroup(list, columns) is var group && !group.Contains("balance")
            ? group
            : throw list.Mistake("a column named balance would clash with the sum");

    private static Floor ReadFloor(JsonPlace floor, List<ColumnDefinition> columns) => new(
        floor.Object("by", "min")["by"].IsAbsent ? [] : ReadBalanceGroup(floor["by"], columns),
        floor["min"].IsAbsent ? "0" : floor["min"].Number());

    private TableDefinition ReadTable(JsonPlace table)
    {
        table.Object(
            "schema", "name", "kind", "columns", "valueType", "key", "api", "latest", "latestView", "balances",
            "balancesView",
            "minBalance", "events");

        var (schema, isDoubleEntry) = (table["schema"].Name(), table["kind"].Chooses("basic", "doubleEntry"));
        var name = Claim(table["name"], schema, table["name"].Text());
        var columns = ReadColumns(table["columns"], isDoubleEntry);
        if (table["api"].Flag())
            Claim(table["api"], "api", name);

        return new(
            table.Path,
            schema,
            name,
            columns,
            isDoubleEntry,
            IsNumeric: table["valueType"].Chooses("integer", "numeric"),
            HasUuidKey: table["key"].Chooses("serial", "uuid"),
            HasApi: table["api"].Flag(),
            View("latest", ReadGroup),
            View("balances", ReadBalanceGroup),
            table["minBalance"].IsAbsent ? null : ReadFloor(table["minBalance"], columns),
            table["events"].IsAbsent ? [] : [.. table["events"].Items().Select(Event)]);

        GroupedView? View(string option, Func<JsonPlace, List<ColumnDefinition>, List<string>> read) =>
            (table[option], table[option + "View"]) switch
            {
                ({ IsAbsent: true }, { IsAbsent: true }) => null,
                ({ IsAbsent: true }, var renamed) =>
                    throw renamed.Mistake($"names a view that needs the option {option}"),
                (var group, { IsAbsent: true }) => new(Claim(group, schema, $"{name}_{option}"), read(group, columns)),
                var (group, renamed) => new(Claim(renamed, schema, renamed.Text()), read(group, columns)),
            };

        EventDefinition Event(JsonPlace declared)
        {
            var isDiff = declared.Object("name", "mode", "keys")["mode"].Chooses("simple", "diff");
            return !isDiff && !declared["keys"].IsAbsent
                ? throw declared["keys"].Mistake("belongs to diff events only")
                : new(
                    Claim(declared["name"], schema, $"{name}_{declared["name"].Name()}", isFunction: true),
                    isDiff ? ReadGroup(declared["keys"], columns) : null);
        }
    }

    private string Claim(JsonPlace place, string schema, string name, bool isFunction = false) =>
        names.Add((schema, place.Checked(name), isFunction))
            ? name
            : throw place.Mistake($"the file uses the name {schema}.{name} twice");

    [GeneratedRegex("""
        ^( double\ precision | (character|char|bit)\ varying | [a-z_][a-z0-9_]*(\.[a-z_][a-z0-9_]*)? )
        (\ ?\([0-9]+(,\ ?-?[0-9]+)?\))? (\ with(out)?\ time\ zone)? (\[\])* \z
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TypeName();
}
