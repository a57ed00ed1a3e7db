namespace SagaLedger.Hosting.Formance;

/// <summary>One page of one of Formance's lists.</summary>
/// <param name="Pit">The point in time to read at; null for now.</param>
internal sealed record ListQuery(Filter Filter, DateTime? Pit, Sort Sort, PageRequest Page)
{
    /// <inheritdoc cref="ReadBudget.FitAsync"/>
    public Task<T> FitAsync<T>(Func<ListQuery, Task<T>> read) =>
        ReadBudget.FitAsync(Page, fitting => read(this with { Page = fitting }));
}

/// <summary>Which volumes to show beside an account or a transaction.</summary>
internal readonly record struct Expansion(bool Volumes, bool EffectiveVolumes)
{
    /// <summary>
    /// Volumes take further queries. They must agree with each other, and with what they are shown beside.
    /// </summary>
    public Task<T> ReadAsync<T>(StoredLedger stored, Func<StoredLedger, Task<T>> read) =>
        this == default ? read(stored) : stored.InSnapshotAsync(read);
}
