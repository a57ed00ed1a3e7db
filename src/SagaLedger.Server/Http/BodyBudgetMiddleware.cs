namespace SagaLedger.Server.Http;

/// <summary>
/// Each body has a limit, and so have all of them together. Past that, large requests get a 503 before they are read.
/// </summary>
internal sealed class BodyBudgetMiddleware(RequestDelegate next)
{
    private const long BudgetBytes = 256 << 20;
    private const long SmallBytes = 64 << 10;

    private long inFlight;

    public Task InvokeAsync(HttpContext http)
    {
        // A chunked body does not say how large it will be.
        var request = http.Request;
        var bytes = request.ContentLength ?? (request.Headers.TransferEncoding.Count > 0 ? SmallBytes + 1 : 0);
        return bytes <= SmallBytes ? next(http) : WithinBudgetAsync(http, Math.Min(bytes, Limits.BulkBytes));
    }

    private async Task WithinBudgetAsync(HttpContext http, long bytes)
    {
        try
        {
            if (Interlocked.Add(ref inFlight, bytes) > BudgetBytes)
                throw new StoreUnavailableException(
                    $"The server is overloaded: it is at its limit of {BudgetBytes >> 20} MiB of requests.");

            await next(http);
        }
        finally
        {
            Interlocked.Add(ref inFlight, -bytes);
        }
    }
}
