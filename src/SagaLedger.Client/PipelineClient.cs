using System.Text.Json.Nodes;

namespace SagaLedger.Client;

/// <summary>A ledger's pipelines over HTTP.</summary>
internal sealed class PipelineClient(Transport transport, WriteOptions writes) : ILedgerPipelines
{
    public Task<Result<Exporter>> CreateExporterAsync(
        string driver, JsonObject config, CancellationToken cancellationToken = default) =>
        ChangeAsync<Exporter>(Exporters(HttpMethod.Post, "", BodyOf(driver, config)), cancellationToken);

    public Task<Result<IReadOnlyList<Exporter>>> ListExportersAsync(CancellationToken cancellationToken = default) =>
        ListAsync<Exporter>(Exporters(HttpMethod.Get, ""), cancellationToken);

    public Task<Result<string>> ReplaceExporterAsync(
        Guid id, string driver, JsonObject config, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, Exporters(HttpMethod.Put, $"/{id}", BodyOf(driver, config)), cancellationToken);

    public Task<Result<string>> DeleteExporterAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, Exporters(HttpMethod.Delete, $"/{id}"), cancellationToken);

    public Task<Result<Pipeline>> CreateAsync(Guid exporterId, CancellationToken cancellationToken = default) =>
        ChangeAsync<Pipeline>(
            new(HttpMethod.Post, "/pipelines", new JsonObject { ["exporterID"] = $"{exporterId}" }), cancellationToken);

    public Task<Result<IReadOnlyList<Pipeline>>> ListAsync(CancellationToken cancellationToken = default) =>
        ListAsync<Pipeline>(new(HttpMethod.Get, "/pipelines"), cancellationToken);

    public Task<Result<string>> StartAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, new(HttpMethod.Post, $"/pipelines/{id}/start"), cancellationToken);

    public Task<Result<string>> StopAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, new(HttpMethod.Post, $"/pipelines/{id}/stop"), cancellationToken);

    public Task<Result<string>> ResetAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, new(HttpMethod.Post, $"/pipelines/{id}/reset"), cancellationToken);

    public Task<Result<string>> SkipAsync(Guid id, long logId, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, new(HttpMethod.Post, $"/pipelines/{id}/skip/{Query.TextOf(logId)}"), cancellationToken);

    public Task<Result<string>> DeleteAsync(Guid id, CancellationToken cancellationToken = default) =>
        ChangeAsync(id, new(HttpMethod.Delete, $"/pipelines/{id}"), cancellationToken);

    private static Call Exporters(HttpMethod method, string path, JsonObject? body = null) =>
        new(method, $"/exporters{path}", body) { IsServerWide = true };

    private static JsonObject BodyOf(string driver, JsonObject? config) =>
        new() { ["driver"] = driver, ["config"] = config?.DeepClone() };

    private async Task<Result<IReadOnlyList<T>>> ListAsync<T>(Call call, CancellationToken cancellation) =>
        (await transport.SendAsync<Cursor<T>>(call, cancellation).ConfigureAwait(false)).Select(all => all.Data);

    private async Task<Result<string>> ChangeAsync(Guid id, Call call, CancellationToken cancellation) =>
        (await ChangeAsync<string>(call, cancellation).ConfigureAwait(false)).Select(_ => $"{id}");

    private Task<Result<T>> ChangeAsync<T>(Call call, CancellationToken cancellation)
        where T : class => writes.RefusalForPipelines() is { } refusal
        ? Task.FromResult(Result.Refused<T>(refusal))
        : transport.SendAsync<T>(call with { IsRepeatable = false, Write = new() }, cancellation);
}
