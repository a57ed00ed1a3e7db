using System.Net;

namespace SagaLedger.Tests.Faults;

/// <summary>A payment's body, which is sent only once the server has accepted the request and asks for it.</summary>
internal sealed class AcceptedPayment()
    : StringContent(Api.Serialize(new { movements = new[] { Leg("world", "probe", 1) } }))
{
    private readonly TaskCompletionSource asked = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <returns>Once the server has accepted the request, its answer to come.</returns>
    public static async Task<Task<Answer>> SendAsync(TestLedger ledger)
    {
        var body = new AcceptedPayment();
        var answer = ledger.PostAsync("transfers", body, ("Expect", "100-continue"));
        await Task.WhenAny(body.asked.Task, answer);
        return answer;
    }

    protected override async Task SerializeToStreamAsync(
        Stream stream, TransportContext? context, CancellationToken cancellationToken)
    {
        await base.SerializeToStreamAsync(stream, context, cancellationToken);
        asked.TrySetResult();
    }
}
