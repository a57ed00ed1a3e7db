using System.Text;
using System.Text.Json;
using SagaLedger.Hosting.Formance;
using SagaLedger.Postgres.Catalog;

namespace SagaLedger.Hosting.Pipelines;

internal sealed record NewExporterBody(string? Driver = null, JsonElement? Config = null) : OpenBody;

/// <param name="Config">Its secrets are hidden.</param>
internal sealed record ExporterBody(Guid Id, DateTimeOffset CreatedAt, string Driver, JsonElement Config);

internal sealed class ExporterOperations(LedgerDatabase database, TimeProvider clock)
{
    // Each may have a few batches in memory.
    private const int MostExporters = 100;
    private const int LargestConfig = 16 << 10;

    public async Task<Answer<ExporterBody>> CreateAsync(NewExporterBody body)
    {
        var config = Check(body);
        var exporter = new StoredExporter(Guid.NewGuid(), Timestamps.Truncate(clock.GetUtcNow()), body.Driver!, config);
        return await database.AddExporterAsync(exporter, MostExporters) == 1
            ? ToBody(exporter)
            : new Rejection(ErrorCodes.Validation, $"There are {MostExporters} exporters already, which is the limit.");
    }

    public async Task<List<ExporterBody>> ListAsync() => (await database.ListExportersAsync()).ConvertAll(ToBody);

    public async Task<Answer<ExporterBody>> GetAsync(string id) =>
        Guid.TryParse(id, out var key) && await database.FindExporterAsync(key) is { } exporter
            ? ToBody(exporter)
            : NotFound(id);

    public async Task<Rejection?> ReplaceAsync(string id, NewExporterBody body)
    {
        var config = Check(body);
        return Guid.TryParse(id, out var key) && await database.ReplaceExporterAsync(key, body.Driver!, config) == 1
            ? null
            : NotFound(id);
    }

    public async Task<Rejection?> DeleteAsync(string id) =>
        Guid.TryParse(id, out var key) && await database.DeleteExporterAsync(key) == 1 ? null : NotFound(id);

    private static string Check(NewExporterBody body)
    {
        var config = body.Config is { ValueKind: JsonValueKind.Object } given
            ? given.GetRawText()
            : throw new InvalidInputException("config", "is required, and must be an object");
        if (Encoding.UTF8.GetByteCount(config) > LargestConfig)
            throw new InvalidInputException("config", $"is larger than the limit of {LargestConfig >> 10} KiB");

        Drivers.Parse(body.Driver, config);
        return config;
    }

    private static ExporterBody ToBody(StoredExporter exporter) =>
        new(exporter.Id, exporter.CreatedAt, exporter.Driver, Drivers.Show(exporter.Config));

    private static Rejection NotFound(string id) =>
        new(ErrorCodes.NotFound, $"There is no exporter {UserText.Quote(id)}.");
}
