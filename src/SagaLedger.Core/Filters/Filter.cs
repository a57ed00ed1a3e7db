namespace SagaLedger.Core.Filters;

public enum Operator
{
    Match,
    Lt,
    Lte,
    Gt,
    Gte,
    Like,
    In,
    Exists,
}

/// <summary>A parsed filter. Its fields, operators and values suit the resource that it was parsed for.</summary>
public abstract record Filter
{
    public static Filter None { get; } = new AllOf([]);

    public bool IsNone => this is AllOf { Parts.IsEmpty: true };

    public IEnumerable<Comparison> Comparisons() => this switch
    {
        AllOf all => all.Parts.SelectMany(part => part.Comparisons()),
        AnyOf any => any.Parts.SelectMany(part => part.Comparisons()),
        Not not => not.Part.Comparisons(),
        _ => [(Comparison)this],
    };
}

public sealed record AllOf(ImmutableArray<Filter> Parts) : Filter;

public sealed record AnyOf(ImmutableArray<Filter> Parts) : Filter;

public sealed record Not(Filter Part) : Filter;

/// <param name="Key">What stands in brackets: a metadata key, an asset or a feature.</param>
/// <param name="Value">An amount, a date, a boolean or a string, by the field's kind; strings for <c>$in</c>.</param>
public sealed record Comparison(string Field, Operator Operator, object Value, string? Key = null) : Filter
{
    /// <summary>For an address field: the patterns of which one must match.</summary>
    public IEnumerable<AddressPattern> Patterns() =>
        (Value as string[] ?? [(string)Value]).Select(text => new AddressPattern(text));
}
