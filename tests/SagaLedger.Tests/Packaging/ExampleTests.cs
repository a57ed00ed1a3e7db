using SagaLedger.Tests.RabbitMq;

namespace SagaLedger.Tests.Packaging;

public class ExampleTests : BrokerTest
{
    [Fact]
    public async Task The_checkout_holds_and_captures_over_the_client_and_over_MassTransit()
    {
        var program = Repository.Built("Checkout", "Checkout");

        var finished = await Child.RunAsync("dotnet", [program, Node.Api.Address.ToString(), BrokerUri]);

        Assert.Equal(
            """
            Over HTTP: Held, then Committed. 8200 is left.
            Too dear: InsufficientFund.
            Over RabbitMQ: transfer.held, then transfer.committed. 6400 is left.

            """,
            finished.Succeeded().Output);
    }

    [Fact]
    public async Task A_saga_of_the_users_own_holds_waits_for_shipping_and_captures()
    {
        var program = Repository.Built("OrderSaga", "OrderSaga");

        var finished = await Child.RunAsync("dotnet", [program, Node.Api.Address.ToString(), BrokerUri]);

        Assert.Equal(
            """
            An order of 2500 is paid. 7500 is left.
            An order of 9000 is declined: InsufficientFund. 7500 is left.

            """,
            finished.Succeeded().Output);
    }

    [Fact]
    public async Task A_JavaScript_publisher_gets_its_transfer_committed()
    {
        var finished = await Child.RunAsync("node", ["examples/publisher/publish.mjs", BrokerUri, Ledger.Name, "shop"]);

        Assert.StartsWith("transfer.committed", finished.Succeeded().Output);
        Assert.Equal(1250, await Ledger.BalanceAsync("shop"));
    }
}
