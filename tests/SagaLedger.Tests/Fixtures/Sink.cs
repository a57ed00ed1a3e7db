using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace SagaLedger.Tests.Fixtures;

public sealed record Posted(string Path, IHeaderDictionary Headers, string Body)
{
    public JsonNode Json => JsonNode.Parse(Body)!;
}

/// <summary>A receiver on loopback, for exporters and publishers.</summary>
public sealed class Sink : IAsyncDisposable
{
    private WebApplication site = null!;

    public string Url => site.Urls.First();

    public ConcurrentQueue<Posted> Tried { get; } = [];

    /// <summary>The requests that it answered with a success.</summary>
    public ConcurrentQueue<Posted> Accepted { get; } = [];

    public Func<HttpContext, Task> Answer { get; set; } = _ => Task.CompletedTask;

    public IEnumerable<JsonNode> Records => Accepted.SelectMany(posted => posted.Json.AsArray())!;

    public IEnumerable<int> LogIds => Records.Select(record => (int)record["id"]!);

    public static async Task<Sink> StartAsync()
    {
        var sink = new Sink();
        sink.site = await LoopbackSite.StartAsync(sink.ReceiveAsync);
        return sink;
    }

    public void AnswerWith(int status) => Answer = http => Task.FromResult(http.Response.StatusCode = status);

    public void Hang() => Answer = http => Task.Delay(Timeout.Infinite, http.RequestAborted);

    public Task UntilAsync(Func<Sink, bool> condition) => Eventually(() => Task.FromResult(condition(this)));

    public ValueTask DisposeAsync() => site.DisposeAsync();

    private async Task ReceiveAsync(HttpContext http)
    {
        using var body = new StreamReader(http.Request.Body);
        var headers = new HeaderDictionary(http.Request.Headers.ToDictionary(StringComparer.OrdinalIgnoreCase));
        var (posted, answer) = (new Posted(http.Request.Path, headers, await body.ReadToEndAsync()), Answer);
        Tried.Enqueue(posted);
        await answer(http);
        if (http.Response.StatusCode < 300)
            Accepted.Enqueue(posted);
    }
}
