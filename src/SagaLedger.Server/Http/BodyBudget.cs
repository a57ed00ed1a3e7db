using SagaLedger.Engine.Store;

namespace SagaLedger.Server.Http;

/// <summary>Each body has a limit, and so have all of them together. Past that, large requests get a 503.</summary>
internal sealed class BodyBudget
{
    private const long BudgetBytes = 256 << 20;
    private const long SmallBytes = 64 << 10;

    private long inFlight;

    /// <summary>Counts a request as having so many bytes, until it has been answered.</summary>
    public static void Cover(HttpContext http, long bytes)
    {
        if (bytes <= SmallBytes)
            return;

        if (http.Features.Get<Claim>() is not { } claim)
        {
            http.Features.Set(claim = new(http.RequestServices.GetRequiredService<BodyBudget>()));
            http.Response.RegisterForDispose(claim);
        }

        claim.GrowTo(bytes);
    }

    private sealed class Claim(BodyBudget budget) : IDisposable
    {
        private long claimed;

        public void GrowTo(long bytes)
        {
            if (bytes <= claimed)
                return;

            var total = Interlocked.Add(ref budget.inFlight, bytes - claimed);
            claimed = bytes;
            if (total <= BudgetBytes)
                return;

            Dispose();
            throw new StoreUnavailableException(
                $"The server is overloaded: it is at its limit of {BudgetBytes >> 20} MiB of requests.");
        }

        public void Dispose() => Interlocked.Add(ref budget.inFlight, -Interlocked.Exchange(ref claimed, 0));
    }
}
