namespace SagaLedger.Server.Monitoring;

/// <summary>Where one signal, traces or metrics, is sent.</summary>
/// <param name="Endpoint">Over HTTP, the whole URL that is posted to.</param>
/// <param name="IsHttp">Whether it speaks OTLP over HTTP rather than gRPC.</param>
public sealed record OtlpTarget(Uri Endpoint, bool IsHttp)
{
    /// <summary>As in <c>name=value,name=value</c>, with percent-encoding.</summary>
    public string? Headers { get; init; }

    public int? TimeoutMilliseconds { get; init; }

    public bool IsGzipped { get; init; }
}

public sealed record TelemetryOptions(OtlpTarget? Traces = null, OtlpTarget? Metrics = null, string? ServiceName = null)
{
    /// <summary>The <c>OTEL_</c> variables that OpenTelemetry's library reads itself, such as the sampler.</summary>
    public IReadOnlyDictionary<string, string?> SdkSettings { get; init; } = new Dictionary<string, string?>();
}
