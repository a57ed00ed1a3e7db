using System.Numerics;

namespace SagaLedger.Postgres.Store;

/// <summary>How rows of one kind are written: a batch of them goes as one array a column, in one statement.</summary>
/// <param name="key">The primary key's columns, after <c>ledger_id</c>.</param>
internal sealed class Table<TRow>(string name, params string[] key)
{
    private readonly List<(Sql Name, Func<IReadOnlyCollection<TRow>, Sql> Values)> columns = [];

    public Table<TRow> Column<T>(string column, Func<TRow, T> value, string? cast = null, bool when = true)
    {
        var conversion = Sql.Raw(cast is null ? "" : $"::{cast}");
        if (when)
            columns.Add((Sql.Raw(column), rows => $"unnest({ToArray(rows, value)}){conversion}"));

        return this;
    }

    public Table<TRow> Json(string column, Func<TRow, string?> value) => Column(column, value, "json");

    public Table<TRow> Metadata(string column, Func<TRow, Metadata> value) =>
        Column(column, row => CompactJson.Write(value(row)), "jsonb");

    /// <summary>Amounts travel as 64-bit integers when all of a batch's fit, which is much cheaper at both ends.</summary>
    public Table<TRow> Amount(string column, Func<TRow, Amount> value, bool when = true)
    {
        if (when)
            columns.Add((Sql.Raw(column), rows => $"unnest({ToNumbers(rows, value)})::numeric"));

        return this;
    }

    /// <summary>The batch as a relation with the table's column names.</summary>
    public Sql Select(IReadOnlyCollection<TRow> rows) =>
        $"select {Sql.Join(", ", columns.Select(column => Sql.Of($"{column.Values(rows)} as {column.Name}")))}";

    public Sql Insert(LedgerScope scope, IReadOnlyCollection<TRow> rows) => $"""
        insert into {scope.Schema}.{Sql.Raw(name)} (ledger_id, {Sql.Join(", ", columns.Select(column => column.Name))})
        select {scope.Id}, {Sql.Join(", ", columns.Select(column => column.Values(rows)))}
        """;

    public Sql Upsert(LedgerScope scope, IReadOnlyCollection<TRow> rows) => $"""
        {Insert(scope, rows)}
        on conflict (ledger_id, {Sql.Raw(string.Join(", ", key))}) do update
        set {Sql.Join(", ", columns.Skip(key.Length).Select(column => Sql.Of($"{column.Name} = excluded.{column.Name}")))}
        """;

    /// <summary>Sets the columns that follow the key, in rows that exist. The new values are <c>u</c>, the row <c>t</c>.</summary>
    public Sql Update(LedgerScope scope, IReadOnlyCollection<TRow> rows, Sql? alsoSet = null, Sql? condition = null)
    {
        var table = Sql.Of($"{scope.Schema}.{Sql.Raw(name)}");
        var sameKey = Sql.Raw(string.Join(" and ", key.Select(column => $"{column} = u.{column}")));
        var assignments = columns.Skip(key.Length).Select(column => Sql.Of($"{column.Name} = u.{column.Name}"));

        // Going through ctid leaves the planner one way to join: an index lookup for each new row.
        return $"""
            update {table} t set {Sql.Join(", ", alsoSet is null ? assignments : assignments.Append(alsoSet))}
            from ({Select(rows)}) u
            where t.ctid = (select ctid from {table} where ledger_id = {scope.Id} and {sameKey})
              and {condition ?? Sql.True}
            """;
    }

    private static T[] ToArray<T>(IReadOnlyCollection<TRow> rows, Func<TRow, T> value)
    {
        var (values, index) = (new T[rows.Count], 0);
        foreach (var row in rows)
            values[index++] = value(row);

        return values;
    }

    private static Array ToNumbers(IReadOnlyCollection<TRow> rows, Func<TRow, Amount> value)
    {
        var (values, index) = (new long[rows.Count], 0);
        foreach (var row in rows)
        {
            if (value(row).AsInt64() is not { } small)
                return ToArray<BigInteger>(rows, large => value(large).Units);

            values[index++] = small;
        }

        return values;
    }
}
