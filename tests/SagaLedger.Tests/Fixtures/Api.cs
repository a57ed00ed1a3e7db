using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Tests.Fixtures;

public sealed record Answer(int Status, string Text, HttpResponseHeaders Headers)
{
    public JsonNode Json => JsonNode.Parse(Text)!;

    public JsonNode Data => Expect().Json["data"]!;

    public JsonArray Rows => Expect().Json["cursor"]!["data"]!.AsArray();

    public string? Next => Json["cursor"]!["next"]?.ToString();

    public bool IsReplay => Header("Idempotency-Hit") == "true";

    public string? Header(string name) =>
        Headers.NonValidated.TryGetValues(name, out var values) ? values.ToString() : null;

    /// <param name="status">By default, any success.</param>
    public Answer Expect(int? status = null)
    {
        Assert.True(status is null ? Status is >= 200 and < 300 : Status == status, $"Status {Status}: {Text}");
        return this;
    }

    public Answer Refused(int status, string code, string saying = "")
    {
        Assert.Equal(code, Expect(status).Json["errorCode"]!.ToString());
        Assert.Contains(saying, Json["errorMessage"]!.ToString());
        return this;
    }

    public Answer Invalid(string saying) => Refused(400, "VALIDATION", saying);
}

/// <summary>A server, as an HTTP client sees it.</summary>
public sealed class Api(Uri address, HttpMessageHandler? handler = null) : IDisposable
{
    private static readonly JsonSerializerOptions Json =
        new() { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public HttpClient Http { get; } = new(
        handler ?? new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false })
    {
        BaseAddress = address,
        Timeout = TimeSpan.FromSeconds(120),
    };

    public Uri Address => address;

    public static string Serialize(object body) => body as string ?? JsonSerializer.Serialize(body, Json);

    public Task<Answer> GetAsync(string path, params (string, string)[] headers) =>
        SendAsync("GET", path, null, headers);

    public Task<Answer> PostAsync(string path, object? body = null, params (string, string)[] headers) =>
        SendAsync("POST", path, body, headers);

    /// <param name="body">Bytes and text go as they are, and anything else as JSON.</param>
    public async Task<Answer> SendAsync(
        string method, string path, object? body = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path);
        request.Content = body switch
        {
            null => null,
            HttpContent content => content,
            _ => new ByteArrayContent(body as byte[] ?? Encoding.UTF8.GetBytes(Serialize(body))),
        };

        foreach (var (name, value) in headers)
            Assert.True(request.Headers.TryAddWithoutValidation(name, value)
                || request.Content!.Headers.TryAddWithoutValidation(name, value));

        using var response = await Http.SendAsync(request);
        var answer = new Answer((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response.Headers);

        // The document has amounts as numbers, which is how they come unless a caller asks otherwise.
        if (response.Content.Headers.ContentType?.MediaType == "application/json"
            && !request.Headers.Contains("Formance-Bigint-As-String")
            && ApiContract.FindMismatch(method, path, answer.Status, answer.Text) is { } mismatch)
        {
            Assert.Fail(mismatch);
        }

        return answer;
    }

    public async Task<TestLedger> NewLedgerAsync(object? body = null, string? name = null)
    {
        name ??= $"l{Guid.NewGuid():N}"[..14];
        (await PostAsync($"/v2/{name}", body)).Expect(204);
        return new(this, name);
    }

    public void Dispose() => Http.Dispose();
}
