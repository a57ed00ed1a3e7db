using System.Text.Json;

namespace SagaLedger.Hosting.Formance;

/// <summary>The log as Formance lists it.</summary>
internal static class LogBodies
{
    public static LogType[] FormanceTypes { get; } = [.. Enum.GetValues<LogType>().Where(LogRecords.IsFormances)];

    public static async Task<Page<LogBody>> ListAsync(
        OpenLedger ledger, ListQuery query, LogType[] types, bool amountsAsStrings)
    {
        var filter = query.Pit is { } pit
            ? new AllOf([query.Filter, new Comparison("date", Operator.Lte, pit)])
            : query.Filter;
        var page = await ledger.Log.ListAsync(filter, types, query.Sort, query.Page);
        var records = await ledger.Log.ReadRecordsAsync(page.Items);
        return page.Select(entry => new LogBody(
            entry.Id,
            entry.Event.Type.Name(),
            JsonElement.Parse(records.DataOf(entry.Event, amountsAsStrings).ToJsonString()),
            entry.Date,
            entry.Key ?? "",
            Convert.ToBase64String(entry.Hash ?? []),
            entry.SchemaVersion));
    }
}
