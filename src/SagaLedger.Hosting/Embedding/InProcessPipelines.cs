using System.Text.Json;
using System.Text.Json.Nodes;
using SagaLedger.Hosting.Pipelines;

namespace SagaLedger.Hosting.Embedding;

/// <summary>A ledger's pipelines with no server.</summary>
internal sealed class InProcessPipelines(EmbeddedLedger embedded, Client.WriteOptions writes) : Client.ILedgerPipelines
{
    private static readonly Client.Refusal SwitchedOff = new(
        ErrorCodes.NotFound, "Exporters and pipelines are switched off. Set SagaLedgerOptions.HasExporters.");

    private ExporterOperations Exporters => embedded.Host.Services.GetRequiredService<ExporterOperations>();

    private PipelineOperations Pipelines => embedded.Host.Services.GetRequiredService<PipelineOperations>();

    public Task<Client.Result<Client.Exporter>> CreateExporterAsync(
        string driver, JsonObject config, CancellationToken cancellationToken = default) =>
        RunAsync(
            async _ => (await Exporters.CreateAsync(BodyOf(driver, config))).Select(ToContract),
            isRead: false,
            cancellationToken);

    public Task<Client.Result<IReadOnlyList<Client.Exporter>>> ListExportersAsync(
        CancellationToken cancellationToken = default) =>
        RunAsync<IReadOnlyList<Client.Exporter>>(
            async _ => new((await Exporters.ListAsync()).ConvertAll(ToContract)), isRead: true, cancellationToken);

    public Task<Client.Result<string>> ReplaceExporterAsync(
        Guid id, string driver, JsonObject config, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, (_, key) => Exporters.ReplaceAsync(key, BodyOf(driver, config)), cancellationToken);

    public Task<Client.Result<string>> DeleteExporterAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, (_, key) => Exporters.DeleteAsync(key), cancellationToken);

    public Task<Client.Result<Client.Pipeline>> CreateAsync(
        Guid exporterId, CancellationToken cancellationToken = default) =>
        RunAsync(
            async ledger => (await Pipelines.CreateAsync(ledger, new($"{exporterId}"))).Select(ToContract),
            isRead: false,
            cancellationToken);

    public Task<Client.Result<IReadOnlyList<Client.Pipeline>>> ListAsync(
        CancellationToken cancellationToken = default) =>
        RunAsync<IReadOnlyList<Client.Pipeline>>(
            async ledger => new((await Pipelines.ListAsync(ledger)).ConvertAll(ToContract)),
            isRead: true,
            cancellationToken);

    public Task<Client.Result<string>> StartAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, Pipelines.StartAsync, cancellationToken);

    public Task<Client.Result<string>> StopAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, Pipelines.StopAsync, cancellationToken);

    public Task<Client.Result<string>> ResetAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, Pipelines.ResetAsync, cancellationToken);

    public Task<Client.Result<string>> SkipAsync(Guid id, long logId, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, (ledger, key) => Pipelines.SkipAsync(ledger, key, logId), cancellationToken);

    public Task<Client.Result<string>> DeleteAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, Pipelines.DeleteAsync, cancellationToken);

    private static NewExporterBody BodyOf(string driver, JsonObject? config) =>
        new(driver, config is null ? null : JsonElement.Parse(config.ToJsonString()));

    private static Client.Exporter ToContract(ExporterBody exporter) =>
        new(exporter.Id, exporter.CreatedAt, exporter.Driver, JsonObject.Create(exporter.Config) ?? []);

    private static Client.Pipeline ToContract(FollowerBody pipeline) => new(
        pipeline.Id,
        pipeline.ExporterId.GetValueOrDefault(),
        pipeline.CreatedAt,
        pipeline.Enabled,
        pipeline.Lag,
        pipeline.LastLogId,
        pipeline.LastError);

    private Task<Client.Result<string>> ChangeAsync(
        Guid id, Func<OpenLedger, string, Task<Rejection?>> change, CancellationToken cancellation) =>
        RunAsync<string>(
            async ledger => await change(ledger, $"{id}") is { } refused ? refused : $"{id}",
            isRead: false,
            cancellation);

    private Task<Client.Result<T>> RunAsync<T>(
        Func<OpenLedger, Task<Answer<T>>> operation, bool isRead, CancellationToken cancellation)
        where T : class
    {
        var isOn = embedded.Host.Services.GetRequiredService<HostingOptions>().Followers.HasExporters;
        return ((isRead ? null : writes.RefusalForPipelines()) ?? (isOn ? null : SwitchedOff)) is { } refusal
            ? Task.FromResult(Client.Result.Refused<T>(refusal))
            : embedded.RunAsync(operation, isRead ? null : new(), cancellation);
    }
}
