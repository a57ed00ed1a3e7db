namespace SagaLedger.Hosting.Pipelines;

/// <summary>Which followers a process runs besides the broker's, and at what pace.</summary>
internal sealed record FollowerOptions
{
    /// <summary>Whether a server has the routes of exporters and pipelines, and a worker runs them.</summary>
    public bool HasExporters { get; init; }

    /// <summary>Null unless Formance's events are published over HTTP.</summary>
    public HttpPublisher? Publisher { get; init; }

    /// <summary>How often to look for entries and pipelines that other nodes have written.</summary>
    public TimeSpan PullInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The pause after a failure grows up to this.</summary>
    public TimeSpan RetryPeriod { get; init; } = TimeSpan.FromSeconds(10);

    public int PageSize { get; init; } = 1_000;

    /// <summary>How long a receiver may take to answer one request.</summary>
    public TimeSpan AnswerTimeout { get; init; } = TimeSpan.FromSeconds(30);
}
