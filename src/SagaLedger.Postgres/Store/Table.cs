using System.Numerics;

namespace SagaLedger.Postgres.Store;

/// <summary>Rows for one statement, each with the id of its ledger.</summary>
internal sealed class Rows<TRow>
{
    public List<int> LedgerIds { get; } = [];

    public List<TRow> Items { get; } = [];

    public int Count => Items.Count;

    public void Add(int ledgerId, TRow row)
    {
        LedgerIds.Add(ledgerId);
        Items.Add(row);
    }

    public static Rows<TRow> Of<TPart>(
        IEnumerable<(int LedgerId, TPart Part)> parts, Func<TPart, IEnumerable<TRow>> select)
    {
        var rows = new Rows<TRow>();
        foreach (var (ledgerId, part) in parts)
        {
            foreach (var row in select(part))
                rows.Add(ledgerId, row);
        }

        return rows;
    }
}

/// <summary>How rows of one kind are written: a batch of them goes as one array a column, in one statement.</summary>
/// <param name="key">The primary key's columns, after <c>ledger_id</c>. They are declared first.</param>
internal sealed class Table<TRow>(string name, params string[] key)
{
    private readonly List<(string Name, Func<List<TRow>, Array> Values, string Ending)> columns = [];

    private Sql NameAndColumns =>
        field ??= Sql.Raw($"{name} (ledger_id, {string.Join(", ", columns.Select(column => column.Name))})");

    private Sql Assignments => field ??= AssignmentsFrom("u");

    // Given plain equality, a plan made while the table is small would read its whole index. This leaves the planner
    // one way to join: a lookup for each new row.
    private Sql SameKey => field ??= Sql.Raw(
        "t.ledger_id = any(array[u.ledger_id])" + string.Concat(key.Select(column => $" and t.{column} = u.{column}")));

    public Table<TRow> Column<T>(string column, Func<TRow, T> value, string? cast = null, bool when = true)
    {
        if (when)
            columns.Add((column, rows => ToArray(rows, value), $"){(cast is null ? "" : "::")}{cast} as {column}"));

        return this;
    }

    public Table<TRow> Json(string column, Func<TRow, string?> value) => Column(column, value, "json");

    public Table<TRow> Metadata(string column, Func<TRow, Metadata> value) =>
        Column(column, row => CompactJson.Write(value(row)), "jsonb");

    /// <summary>
    /// Amounts travel as 64-bit integers when all of a batch's fit, which is much cheaper at both ends.
    /// </summary>
    public Table<TRow> Amount(string column, Func<TRow, Amount> value)
    {
        columns.Add((column, rows => ToNumbers(rows, value), $")::numeric as {column}"));

        return this;
    }

    public Sql Insert(Sql schema, Rows<TRow> rows) => $"insert into {schema}.{NameAndColumns} {Select(rows)}";

    /// <summary>Inserts rows, or adds their values to those of the rows that are there.</summary>
    public Sql Accumulate(Sql schema, Rows<TRow> rows)
    {
        var sums = columns.Skip(key.Length).Select(c => $"{c.Name} = {name}.{c.Name} + excluded.{c.Name}");
        return $"""
            {Insert(schema, rows)}
            on conflict (ledger_id, {Sql.Raw(string.Join(", ", key))}) do update set {Sql.Raw(string.Join(", ", sums))}
            """;
    }

    public Sql Upsert(Sql schema, Rows<TRow> rows) => $"""
        {Insert(schema, rows)}
        on conflict (ledger_id, {Sql.Raw(string.Join(", ", key))}) do update set {AssignmentsFrom("excluded")}
        """;

    public Sql Delete(Sql schema, Rows<TRow> rows) =>
        $"delete from {schema}.{Sql.Raw(name)} t using ({Select(rows)}) u where {SameKey}";

    /// <summary>
    /// Sets the columns that follow the key, in rows that exist. The row is <c>t</c>, its new values <c>u</c>.
    /// </summary>
    /// <param name="condition">
    /// Its columns, if they are not the table's, are declared last and begin with "expected".
    /// </param>
    public Sql Update(Sql schema, Rows<TRow> rows, string alsoSet = "", string condition = "true")
    {
        var table = Sql.Of($"{schema}.{Sql.Raw(name)}");
        return $"""
            update {table} t set {Assignments}{Sql.Raw(alsoSet)} from ({Select(rows)}) u
            where {(key is ["transaction_id"] ? SameTransaction(table) : SameKey)} and {Sql.Raw(condition)}
            """;
    }

    // The log's primary key would serve too, so the order is asked for that only the right index has.
    private static Sql SameTransaction(Sql log) => $"""
        t.ctid = (select ctid from {log} where ledger_id = u.ledger_id and transaction_id >= u.transaction_id
                  order by transaction_id limit 1)
        """;

    private static T[] ToArray<T>(List<TRow> rows, Func<TRow, T> value)
    {
        var values = new T[rows.Count];
        for (var i = 0; i < values.Length; i++)
            values[i] = value(rows[i]);

        return values;
    }

    private static Array ToNumbers(List<TRow> rows, Func<TRow, Amount> value)
    {
        var values = new long[rows.Count];
        for (var i = 0; i < values.Length; i++)
        {
            if (value(rows[i]).AsInt64() is not { } small)
                return ToArray<BigInteger>(rows, large => value(large).Units);

            values[i] = small;
        }

        return values;
    }

    // In the select list, unnest yields row by row. In the from list, it would first store every array.
    private Sql Select(Rows<TRow> rows)
    {
        var select = Sql.Of($"select unnest({rows.LedgerIds.ToArray()}) as ledger_id");
        foreach (var (_, values, ending) in columns)
        {
            select.AppendLiteral(", unnest(");
            var array = values(rows.Items);
            select.AppendFormatted(array);

            // Statements are prepared by their text, so one with other parameter types needs other text.
            if (array is BigInteger[])
                select.AppendLiteral("::numeric[]");

            select.AppendLiteral(ending);
        }

        return select;
    }

    private Sql AssignmentsFrom(string source) => Sql.Raw(string.Join(", ", columns
        .Skip(key.Length)
        .Where(column => !column.Name.StartsWith("expected", StringComparison.Ordinal))
        .Select(column => $"{column.Name} = {source}.{column.Name}")));
}
