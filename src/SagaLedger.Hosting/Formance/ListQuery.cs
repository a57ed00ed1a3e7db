using System.Text.Json;

namespace SagaLedger.Hosting.Formance;

/// <summary>One page of one of Formance's lists.</summary>
/// <param name="Pit">The point in time to read at; null for now.</param>
internal sealed record ListQuery(Filter Filter, DateTime? Pit, Sort Sort, PageRequest Page)
{
    /// <summary>Reads <c>field[:asc|desc]</c>, in camel case or snake case.</summary>
    public static Sort ParseSort(string? text, string[] fields, Sort fallback)
    {
        if (text?.Split(':', 2) is not [var name, .. var direction])
            return fallback;

        var field = JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
        if (!fields.Contains(field))
        {
            throw new InvalidInputException(
                "sort", $"{UserText.Quote(name)} is not one of {string.Join(", ", fields)}");
        }

        return new(field, direction.FirstOrDefault()?.ToUpperInvariant() switch
        {
            null => fallback.Descending,
            "ASC" => false,
            "DESC" => true,
            _ => throw new InvalidInputException("sort", "the direction must be asc or desc"),
        });
    }

    /// <inheritdoc cref="ReadBudget.FitAsync"/>
    public Task<T> FitAsync<T>(Func<ListQuery, Task<T>> read) =>
        ReadBudget.FitAsync(Page, fitting => read(this with { Page = fitting }));
}

/// <summary>Which volumes to show beside an account or a transaction.</summary>
internal readonly record struct Expansion(bool Volumes, bool EffectiveVolumes)
{
    /// <param name="text">Names with commas between them.</param>
    public static Expansion Parse(string? text)
    {
        var names = text?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        var anyCase = StringComparer.OrdinalIgnoreCase;
        return names.Except(["volumes", "effectiveVolumes"], anyCase).FirstOrDefault() is { } other
            ? throw new InvalidInputException("expand", $"{UserText.Quote(other)} is not volumes or effectiveVolumes")
            : new(names.Contains("volumes", anyCase), names.Contains("effectiveVolumes", anyCase));
    }

    /// <summary>
    /// Volumes take further queries. They must agree with each other, and with what they are shown beside.
    /// </summary>
    public Task<T> ReadAsync<T>(StoredLedger stored, Func<StoredLedger, Task<T>> read) =>
        this == default ? read(stored) : stored.InSnapshotAsync(read);
}
