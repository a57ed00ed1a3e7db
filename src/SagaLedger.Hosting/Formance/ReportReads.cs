namespace SagaLedger.Hosting.Formance;

/// <summary>Reads figures of a whole ledger.</summary>
internal sealed class ReportReads(StoredLedger stored)
{
    public async Task<Head> ReadHeadAsync() => (await stored.Transfers.ReadHeadAsync()).Head;

    public async Task<Answer<Client.ClosedPeriod>> GetPeriodAsync() =>
        new Client.ClosedPeriod((await ReadHeadAsync()).ClosedBefore);

    public async Task<List<MigrationBody>> ListMigrationsAsync() =>
    [
        .. (await stored.ListMigrationsAsync()).Select(
            m => new MigrationBody($"{m.Version}", m.Name, m.AppliedAt is null ? "TO DO" : "DONE", m.AppliedAt)),
    ];

    public async Task<Dictionary<string, Amount>> SumBalancesAsync(Filter filter, Period period) =>
        (await stored.Volumes.AggregateAsync(filter, period)).ToDictionary(sum => sum.Asset.Text, sum => sum.Balance);

    /// <param name="groupBy">Cuts addresses to this many segments, and sums; 0 leaves them whole.</param>
    public async Task<Page<VolumesRowBody>> ListVolumesAsync(
        Filter filter, Period period, long groupBy, bool descending, PageRequest request)
    {
        var segments = groupBy >= 0
            ? (int)Math.Min(groupBy, Limits.AddressBytes)
            : throw new InvalidInputException("groupBy", "must be zero or more");
        var page = await stored.Volumes.ListAsync(filter, period, segments, descending, request);
        return page.Select(row =>
            new VolumesRowBody(
                row.Account, row.Asset.Text, row.Volumes.Input, row.Volumes.Output, row.Volumes.Balance));
    }
}
