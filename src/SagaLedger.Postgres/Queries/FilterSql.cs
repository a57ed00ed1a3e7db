using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Turns filters into SQL. Every value is a parameter.</summary>
internal static class FilterSql
{
    public static Sql ToSql(this Filter filter, Func<Comparison, Sql> compare) => filter switch
    {
        AllOf { Parts.IsEmpty: true } => Sql.True,
        AllOf all => $"({Sql.Join(" and ", all.Parts.Select(part => part.ToSql(compare)))})",
        AnyOf any => $"({Sql.Join(" or ", any.Parts.Select(part => part.ToSql(compare)))})",

        // A row that lacks the field does not match, so its negation does.
        Not not => $"({not.Part.ToSql(compare)} is not true)",
        _ => $"({compare((Comparison)filter)})",
    };

    /// <summary>A number, a date or a text.</summary>
    public static Sql Scalar(Sql column, Comparison comparison) => (comparison.Operator, comparison.Value) switch
    {
        (Operator.In, var values) => $"{column} = any({values})",
        (Operator.Like, string pattern) => $"{column} like {WithoutDanglingEscape(pattern)}",

        // An index on a bigint serves only comparisons with a bigint.
        (var op, Amount number) when number.AsInt64() is { } small => $"{column} {Symbol(op)} {small}",
        (var op, Amount number) => $"{column} {Symbol(op)} {number}",
        (var op, var value) => $"{column} {Symbol(op)} {value}",
    };

    public static Sql Map(Sql column, Comparison comparison) => comparison.Operator == Operator.Exists
        ? Sql.Of($"jsonb_exists({column}, {comparison.Value})")
        : $"{column} <> {Sql.Raw("'{}'")} and {column} @> jsonb_build_object({comparison.Key}::text, "
            + $"{comparison.Value}::text)";

    /// <param name="segments">The column of indexed segments, if there is one to narrow a pattern with.</param>
    public static Sql Address(Sql column, IEnumerable<AddressPattern> patterns, Sql? segments = null)
    {
        var byExactness = patterns.ToLookup(pattern => pattern.IsExact);
        var conditions = byExactness[false].Select(pattern => Pattern(column, pattern, segments)).ToList();
        string[] exact = [.. byExactness[true].Select(pattern => pattern.Text)];
        if (exact.Length > 0 || conditions.Count == 0)
            conditions.Add(exact is [var only] ? Sql.Of($"{column} = {only}") : $"{column} = any({exact})");

        return $"({Sql.Join(" or ", conditions)})";
    }

    private static Sql Pattern(Sql column, AddressPattern pattern, Sql? segments)
    {
        if (pattern.Segments.IsEmpty)
            return Sql.True;

        var literal = pattern.Segments.Select(
            segment => segment == "" ? "[^:]*" : string.Concat(segment.Select(Escaped)));
        var regex = $"^{string.Join(':', literal)}{(pattern.IsPrefix ? "(:|$)" : "$")}";
        List<Sql> conditions = [$"{column} ~ {regex}"];

        // The leading segments bound a range of the primary key, and ";" is the character after ":".
        var leading = pattern.Segments.TakeWhile(segment => segment != "").ToList();
        if (string.Join(':', leading) is not "" and var prefix)
            conditions.Add($"{column} >= {prefix} and {column} < {prefix + ";"}");

        string[] later =
        [
            .. pattern.Segments.Index().Skip(leading.Count).Where(segment => segment.Item != "")
                .Select(segment => StoredTables.Segment(segment.Index, segment.Item)),
        ];

        if (segments is not null && later.Length > 0)
            conditions.Add($"{segments} @> {later}");

        return $"({Sql.Join(" and ", conditions)})";

        static string Escaped(char c) => char.IsAscii(c) && !char.IsAsciiLetterOrDigit(c) ? $"\\{c}" : $"{c}";
    }

    private static string WithoutDanglingEscape(string pattern) =>
        (pattern.Length - pattern.TrimEnd('\\').Length) % 2 == 0 ? pattern : pattern + "\\";

    private static Sql Symbol(Operator op) => Sql.Raw(op switch
    {
        Operator.Lt => "<",
        Operator.Lte => "<=",
        Operator.Gt => ">",
        Operator.Gte => ">=",
        _ => "=",
    });
}
