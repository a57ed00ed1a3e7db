using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>
/// A destination for events or log entries, such as a webhook. All the ledgers of an installation share it.
/// </summary>
/// <param name="Config">The driver's settings, with any secrets hidden.</param>
public sealed record Exporter(Guid Id, DateTimeOffset CreatedAt, string Driver, JsonObject Config);

/// <summary>Sends one ledger's log to one exporter.</summary>
/// <param name="Enabled">False while it is stopped.</param>
/// <param name="Lag">How many log entries it has yet to deliver.</param>
/// <param name="LastError">Null once a delivery has succeeded.</param>
public sealed record Pipeline(
    Guid Id,
    [property: JsonPropertyName("exporterID")] Guid ExporterId,
    DateTimeOffset CreatedAt,
    bool Enabled,
    long Lag,
    [property: JsonPropertyName("lastLogID")] long? LastLogId = null,
    string? LastError = null);

/// <summary>
/// A ledger's pipelines. Every call is refused unless exporters are switched on. Changes have no idempotency key, so
/// they are not retried, and they take no <see cref="WriteOptions"/>. A change returns the id of what it changed.
/// </summary>
public interface ILedgerPipelines
{
    /// <summary>Creates an exporter, such as a <c>webhook</c>.</summary>
    Task<Result<Exporter>> CreateExporterAsync(
        string driver, JsonObject config, CancellationToken cancellationToken = default);

    /// <summary>Lists the installation's exporters.</summary>
    Task<Result<IReadOnlyList<Exporter>>> ListExportersAsync(CancellationToken cancellationToken = default);

    /// <summary>Replaces an exporter's driver and config.</summary>
    Task<Result<string>> ReplaceExporterAsync(
        Guid id, string driver, JsonObject config, CancellationToken cancellationToken = default);

    /// <summary>Deletes an exporter, and its pipelines on every ledger.</summary>
    Task<Result<string>> DeleteExporterAsync(Guid id, CancellationToken cancellationToken = default);

    /// <summary>Starts sending this ledger's log to an exporter.</summary>
    Task<Result<Pipeline>> CreateAsync(Guid exporterId, CancellationToken cancellationToken = default);

    /// <summary>Lists this ledger's pipelines, each with its lag and its last error.</summary>
    Task<Result<IReadOnlyList<Pipeline>>> ListAsync(CancellationToken cancellationToken = default);

    /// <summary>Lets a stopped pipeline go on from where it was.</summary>
    Task<Result<string>> StartAsync(Guid id, CancellationToken cancellationToken = default);

    /// <summary>Stops a pipeline until it is started.</summary>
    Task<Result<string>> StopAsync(Guid id, CancellationToken cancellationToken = default);

    /// <summary>Makes a pipeline send the whole log again.</summary>
    Task<Result<string>> ResetAsync(Guid id, CancellationToken cancellationToken = default);

    /// <summary>Skips the log entry that a pipeline is failing on.</summary>
    Task<Result<string>> SkipAsync(Guid id, long logId, CancellationToken cancellationToken = default);

    /// <summary>Deletes a pipeline.</summary>
    Task<Result<string>> DeleteAsync(Guid id, CancellationToken cancellationToken = default);
}
