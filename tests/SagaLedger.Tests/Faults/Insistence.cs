using System.Net.Sockets;

namespace SagaLedger.Tests.Faults;

/// <summary>How a client gets an answer from servers that keep failing.</summary>
internal static class Insistence
{
    /// <summary>HttpClient does not wrap the fault of a connection that is reset just as it is made.</summary>
    public static bool IsCutOff(Exception fault) => fault is HttpRequestException or SocketException;

    /// <summary>Sends a request that is safe to repeat to each server in turn, until one of them decides it.</summary>
    public static async Task<Answer> InsistAsync(
        this TestLedger[] servers, int first, Func<TestLedger, Task<Answer>> send)
    {
        var (attempt, answer) = (first, default(Answer));
        await Eventually(
            async () =>
            {
                try
                {
                    answer = await send(servers[attempt++ % servers.Length]);
                    return answer.Status != 503;
                }
                catch (Exception fault) when (IsCutOff(fault))
                {
                    return false;
                }
            },
            seconds: 300);
        return answer!;
    }
}
