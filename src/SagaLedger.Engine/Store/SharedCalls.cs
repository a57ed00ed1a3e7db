namespace SagaLedger.Engine.Store;

/// <summary>Keeps one ledger's fault from failing the other ledgers whose calls share its round trip.</summary>
public static class SharedCalls
{
    /// <summary>Sends calls together. If that fails, it sends each alone, so that each gets its own result.</summary>
    /// <param name="send">Takes effect for all of its calls or for none.</param>
    /// <returns>The calls that failed alone, each with its fault.</returns>
    /// <exception cref="StoreUnavailableException">The connection is lost, for all of them.</exception>
    public static async Task<List<(TCall Call, Exception Fault)>> SendAsync<TCall>(
        List<TCall> together, Func<List<TCall>, Task> send)
    {
        try
        {
            await send(together);
            return [];
        }
        catch (Exception fault) when (fault is not StoreUnavailableException)
        {
            if (together is [var culprit])
                return [(culprit, fault)];
        }

        List<(TCall, Exception)> failed = [];
        foreach (var call in together)
            failed.AddRange(await SendAsync([call], send));

        return failed;
    }
}
