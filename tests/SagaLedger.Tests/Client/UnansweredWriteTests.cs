using Polly.Timeout;
using SagaLedger.Client;
using static SagaLedger.Tests.Fixtures.LedgerShorthand;

namespace SagaLedger.Tests.ClientPackage;

public class UnansweredWriteTests : ShopTest
{
    [Theory]
    [InlineData(typeof(TimeoutRejectedException))]
    [InlineData(typeof(InvalidOperationException))]
    public async Task Whatever_a_handler_throws_the_caller_gets_the_id_to_retry_with(Type thrown)
    {
        using var http = Losing(() => (Exception)Activator.CreateInstance(thrown)!);
        var lossy = new LedgerClient(http, Ledger.Name, new() { MaxRetries = 0 });
        var batch = new BatchRequest { Commands = [Command(10)] };

        var transfer = await Assert.ThrowsAsync<LedgerUnavailableException>(
            () => lossy.TransferAsync(Pay("ada", "shop", 1)));
        var batched = await Assert.ThrowsAsync<LedgerUnavailableException>(() => lossy.BatchAsync(batch));

        var client = new LedgerClient(Api.Http, Ledger.Name);
        Assert.True((await client.TransferAsync(Pay("ada", "shop", 1, transfer.TransferId))).IsReplay);
        (await client.With(new() { IdempotencyKey = batched.IdempotencyKey }).BatchAsync(batch)).OrThrow();
        Assert.Equal(11, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task A_cancellation_stays_one_and_carries_the_id()
    {
        using var cancellation = new CancellationTokenSource();
        using var http = Losing(() =>
        {
            cancellation.Cancel();
            return new OperationCanceledException(cancellation.Token);
        });

        var canceled = await Assert.ThrowsAsync<LedgerCanceledException>(
            () => new LedgerClient(http, Ledger.Name).TransferAsync(Pay("ada", "shop", 1), cancellation.Token));

        Assert.Equal(cancellation.Token, canceled.CancellationToken);
        Assert.Equal("Committed", await Ledger.StateAsync(canceled.TransferId!));
    }

    [Fact]
    public async Task A_key_beside_another_id_is_refused_and_a_batchs_own_id_is_its_key()
    {
        var client = new LedgerClient(Api.Http, Ledger.Name);
        var batch = new SubmitBatch("") { Id = "b", Commands = [Command(1)] };

        var refused = await client.With(new() { IdempotencyKey = "k" }).TransferAsync(
            Pay("ada", "shop", 10, id: "other"));
        (await client.BatchAsync(batch)).OrThrow();
        (await client.BatchAsync(batch)).OrThrow();

        Assert.Equal(RefusalKind.Validation, refused.Refusal?.Kind);
        Assert.Equal(1, await Ledger.BalanceAsync("shop"));
    }

    private static Client.SubmitTransfer Command(int amount) =>
        new("") { Movements = [new("ada", "shop", Usd, amount)] };

    private HttpClient Losing(Func<Exception> fault) => new(new AnswerLoser(fault)) { BaseAddress = Api.Address };

    private sealed class AnswerLoser(Func<Exception> fault) : DelegatingHandler(new SocketsHttpHandler())
    {
        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            (await base.SendAsync(request, cancellationToken)).Dispose();
            throw fault();
        }
    }
}
