using System.Globalization;

namespace SagaLedger.Postgres.Queries;

/// <summary>One column of a sort key: its SQL, and the same value read from a row.</summary>
internal sealed record SortColumn<T>(Sql Expression, Func<T, string> Write, Func<string, object?> Parse)
{
    public static SortColumn<T> Number(string expression, Func<T, long> value) => new(
        Sql.Raw(expression),
        row => value(row).ToString(CultureInfo.InvariantCulture),
        text => long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null);

    public static SortColumn<T> Date(string expression, Func<T, DateTime> value) => DateOf(Sql.Raw(expression), value);

    public static SortColumn<T> DateOf(Sql expression, Func<T, DateTime> value) =>
        new(expression, row => Timestamps.Write(value(row)), text => Timestamps.TryParse(text));

    public static SortColumn<T> Text(string expression, Func<T, string> value) =>
        new(Sql.Raw(expression), value, text => UserText.Check(text, "cursor", Limits.AddressBytes));
}

/// <summary>
/// One page of a list in a total order. It is found by key, so a deep page costs as much as the first.
/// </summary>
internal sealed class Keyset<T>(PageRequest request, bool descending, params SortColumn<T>[] columns)
{
    private bool IsBackward => request.From?.IsBackward ?? false;

    public bool ScansDown => descending != IsBackward;

    /// <summary>The condition that a row lies beyond the page's edge.</summary>
    public Sql Beyond => BeyondOn([.. columns.Select(column => column.Expression)]);

    /// <summary>The order and limit. One row more than the page tells whether another follows.</summary>
    public Sql OrderAndLimit => OrderAndLimitOn([.. columns.Select(column => column.Expression)]);

    /// <summary>The sort key of the row beyond which the page lies; null for the first page.</summary>
    public List<object?>? Edge
    {
        get
        {
            if (request.From is not { Key: var key })
                return null;

            var values = key?.Length == columns.Length
                ? columns.Zip(key, (column, text) => column.Parse(text ?? "")).ToList()
                : [null];
            return values.Contains(null)
                ? throw new InvalidInputException("cursor", "is not one that this list gave")
                : values;
        }
    }

    /// <summary>The same, on other expressions that have the key's values.</summary>
    public Sql BeyondOn(params Sql[] expressions)
    {
        if (Edge is not { } values)
            return Sql.True;

        var edge = Sql.Join(", ", values.Select(value => Sql.Of($"{value}")));
        return $"({Sql.Join(", ", expressions)}) {Sql.Raw(ScansDown ? "<" : ">")} ({edge})";
    }

    public Sql OrderAndLimitOn(params Sql[] expressions)
    {
        var direction = Sql.Raw(ScansDown ? "desc" : "asc");
        var order = Sql.Join(", ", expressions.Select(expression => Sql.Of($"{expression} {direction}")));
        return $"order by {order} limit {request.Size + 1}";
    }

    public Page<T> ToPage(List<T> rows)
    {
        var hasMore = rows.Count > request.Size;
        var items = rows[..Math.Min(rows.Count, request.Size)];
        if (items.Count == 0)
            return Page.Empty<T>();

        if (IsBackward)
            items.Reverse();

        var (hasPrevious, hasNext) = IsBackward ? (hasMore, true) : (request.From is not null, hasMore);
        return new(items, hasPrevious ? EdgeAt(items[0], true) : null, hasNext ? EdgeAt(items[^1], false) : null);
    }

    private PageEdge EdgeAt(T row, bool isBackward) =>
        new([.. columns.Select(column => column.Write(row))], isBackward);
}
