using System.Diagnostics;
using System.Text.Json.Nodes;

namespace SagaLedger.Bench;

/// <summary>A <c>sagaledger serve</c> process with its default settings.</summary>
internal sealed class Node : IDisposable
{
    private readonly Process process;
    private readonly HttpClient http;

    public Node(Site site, params string[] flags)
    {
        Site = site;
        process = Programs.Start(
            "dotnet", [site.Program, "serve", "--bind", $"127.0.0.1:{Port}", "--postgres-uri", site.Uri, .. flags]);
        process.OutputDataReceived += (_, line) =>
            Console.Error.Write(line.Data?.Contains(" info: ") is false ? line.Data + "\n" : "");
        process.BeginOutputReadLine();
        Programs.WaitForPort(Port, process);
        http = new() { BaseAddress = new($"http://127.0.0.1:{Port}"), Timeout = TimeSpan.FromMinutes(10) };
    }

    public Site Site { get; }

    public int Port { get; } = Programs.FreePort();

    public double Megabytes => Programs.Megabytes(process);

    public TimeSpan ProcessorTime => process.TotalProcessorTime;

    /// <summary>Creates a ledger whose wallets <c>w:0</c> and so on each hold a billion.</summary>
    public void CreateLedger(string name, int wallets, string body = "{}")
    {
        Send(HttpMethod.Post, $"/v2/{name}", body);
        HttpLoad.RunEach([Port], wallets, wallet => new($"/v2/{name}/accounts", $$"""{"address":"w:{{wallet}}"}"""));
        HttpLoad.RunEach([Port], wallets, wallet => Requests.Transfer(name, "world", $"w:{wallet}", 1_000_000_000));
    }

    public Sample Load(double seconds, Func<Request> next, int clients = 64) =>
        HttpLoad.Measure(Site, [Port], clients, seconds, next);

    public void Fill(string ledger, int transfers, Func<(string From, string To)> pair) =>
        HttpLoad.RunEach([Port], transfers / Requests.BulkSize, _ => Requests.Bulk(ledger, pair), clients: 8);

    /// <summary>The median time of one request, in milliseconds.</summary>
    public double Time(HttpMethod method, Func<(string Path, string? Body)> request, int times = 201)
    {
        var latencies = Enumerable.Range(0, times).Select(_ => request()).Select(next =>
        {
            var start = Stopwatch.GetTimestamp();
            Send(method, next.Path, next.Body);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        });

        return Sample.Of(rate: 0, [.. latencies]).P50;
    }

    public JsonNode? Send(HttpMethod method, string path, string? body = null)
    {
        using var request = new HttpRequestMessage(method, path)
        {
            Content = body is null ? null : new StringContent(body),
        };
        using var response = http.Send(request);
        using var reader = new StreamReader(response.Content.ReadAsStream());
        var text = reader.ReadToEnd();
        return response.IsSuccessStatusCode
            ? text == "" ? null : JsonNode.Parse(text)
            : throw new InvalidOperationException($"{path} answered {text}");
    }

    public void Dispose()
    {
        http.Dispose();
        Programs.Stop(process);
    }
}
