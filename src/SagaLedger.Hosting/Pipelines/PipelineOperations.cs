using System.Text.Json;
using System.Text.Json.Serialization;
using SagaLedger.Hosting.Formance;
using SagaLedger.Postgres.Catalog;
using SagaLedger.Postgres.Following;

namespace SagaLedger.Hosting.Pipelines;

internal sealed record NewPipelineBody([property: JsonPropertyName("exporterID")] string? ExporterId = null) : OpenBody;

/// <summary>A pipeline; or the HTTP publisher, which has no exporter.</summary>
/// <param name="Enabled">False while it is stopped.</param>
/// <param name="Lag">How many log entries it has yet to deliver.</param>
/// <param name="LastError">Absent once a delivery has succeeded.</param>
internal sealed record FollowerBody(
    Guid Id,
    string Ledger,
    [property: JsonPropertyName("exporterID")] Guid? ExporterId,
    DateTimeOffset CreatedAt,
    bool Enabled,
    [property: JsonPropertyName("lastLogID")] long? LastLogId,
    long Lag,
    string? LastError,
    DateTimeOffset? LastErrorAt);

internal sealed class PipelineOperations(LedgerDatabase database, PipelineRunner runner, TimeProvider clock)
{
    /// <summary>The ledger's pipelines and its HTTP publisher.</summary>
    public async Task<List<FollowerBody>> ListFollowersAsync(OpenLedger ledger)
    {
        var followers = await ledger.Log.Followers.ListAsync();
        var exporters = followers is [] ? [] : await database.ListExportersAsync();
        return followers.FindAll(f => f.IsPublisher || exporters.Exists(e => e.Id == f.Exporter)).ConvertAll(ToBody);
    }

    /// <summary>Each exporter's driver and receiver. Only host and port are given, as the rest may be secret.</summary>
    public async Task<Dictionary<Guid, string>> NameExportersAsync() =>
        (await database.ListExportersAsync()).ToDictionary(
            exporter => exporter.Id,
            exporter => Uri.TryCreate(
                JsonInput.FindMember(JsonElement.Parse(exporter.Config), "url")?.ToString(),
                UriKind.Absolute,
                out var url)
                ? $"{exporter.Driver} to {url.Host}:{url.Port}"
                : exporter.Driver);

    public async Task<List<FollowerBody>> ListAsync(OpenLedger ledger) =>
        (await ListFollowersAsync(ledger)).FindAll(follower => follower.ExporterId is not null);

    public async Task<Answer<FollowerBody>> GetAsync(OpenLedger ledger, string id) =>
        Guid.TryParse(id, out var key) && (await ListAsync(ledger)).Find(pipeline => pipeline.Id == key) is { } found
            ? found
            : NotFound(id);

    public async Task<Answer<FollowerBody>> CreateAsync(OpenLedger ledger, NewPipelineBody body)
    {
        if (!Guid.TryParse(body.ExporterId, out var exporter) || await database.FindExporterAsync(exporter) is null)
            throw new InvalidInputException("exporterID", "must be the id of an exporter");

        var id = Guid.NewGuid();
        if (await ledger.Log.Followers.AddAsync(id, exporter, Timestamps.Truncate(clock.GetUtcNow())) == 0)
            throw new InvalidInputException("exporterID", "this ledger already has a pipeline to that exporter");

        var created = await GetAsync(ledger, $"{id}");
        runner.Wake(ledger.Name, exporter);
        return created;
    }

    public Task<Rejection?> StartAsync(OpenLedger ledger, string id) => ChangeAsync(
        ledger,
        id,
        key => ledger.Log.Followers.SetEnabledAsync(key, isEnabled: true),
        unchanged: new(ErrorCodes.Validation, "The pipeline is already running."));

    public Task<Rejection?> StopAsync(OpenLedger ledger, string id) => ChangeAsync(
        ledger,
        id,
        key => ledger.Log.Followers.SetEnabledAsync(key, isEnabled: false),
        unchanged: new(ErrorCodes.NotFound, "The pipeline is already stopped."));

    public Task<Rejection?> ResetAsync(OpenLedger ledger, string id) =>
        ChangeAsync(ledger, id, ledger.Log.Followers.ResetAsync, unchanged: NotFound(id));

    /// <summary>The entry is named, so that a retry cannot skip a second one.</summary>
    public Task<Rejection?> SkipAsync(OpenLedger ledger, string id, long logId) => ChangeAsync(
        ledger,
        id,
        key => ledger.Log.Followers.SkipAsync(key, logId),
        unchanged: new(
            ErrorCodes.Validation,
            $"The pipeline is not failing on log entry {logId}. Only the entry after its lastLogID can be skipped, and "
            + "only while it has a lastError."));

    public Task<Rejection?> DeleteAsync(OpenLedger ledger, string id) =>
        ChangeAsync(ledger, id, ledger.Log.Followers.DeleteAsync, unchanged: NotFound(id));

    private async Task<Rejection?> ChangeAsync(
        OpenLedger ledger, string id, Func<Guid, Task<int>> change, Rejection unchanged)
    {
        if (await GetAsync(ledger, id) is not { Value: { } pipeline })
            return NotFound(id);
        if (await change(pipeline.Id) == 0)
            return unchanged;

        runner.Wake(ledger.Name, pipeline.ExporterId!.Value);
        return null;
    }

    private static FollowerBody ToBody(StoredFollower follower) => new(
        follower.Id,
        follower.Ledger,
        follower.IsPublisher ? null : follower.Exporter,
        follower.CreatedAt,
        follower.IsEnabled,
        follower.LastLogId,
        follower.Lag,
        follower.LastError,
        follower.FailedAt);

    private static Rejection NotFound(string id) =>
        new(ErrorCodes.NotFound, $"This ledger has no pipeline {UserText.Quote(id)}.");
}
