using SagaLedger.RabbitMq;

namespace SagaLedger.Tests.RabbitMq;

/// <summary>
/// Gives each test a server on the shared broker, a ledger with two accounts, and that ledger's events from then on.
/// The command queue has one consumer, so these tests take turns.
/// </summary>
[Collection(nameof(BrokerTest))]
public abstract class BrokerTest : IAsyncLifetime
{
    protected string BrokerUri { get; private set; } = null!;

    protected Node Node { get; private set; } = null!;

    protected TestLedger Ledger { get; private set; } = null!;

    protected Rabbit Rabbit { get; private set; } = null!;

    protected Inbox Events { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        BrokerUri = await Servers.RabbitUriAsync();
        Node = await Node.StartAsync(options => options with { Broker = new BrokerOptions(BrokerUri) });
        Rabbit = await Rabbit.ConnectAsync(BrokerUri);
        await Rabbit.Channel.QueuePurgeAsync("sagaledger.commands_error");

        Ledger = await Node.Api.NewLedgerAsync();
        Events = await Rabbit.ListenAsync($"{Ledger.Name}.#");
        await Ledger.OpenAsync("ada", holding: 100);
        await Ledger.OpenAsync("shop");
        Assert.Equal(
        [
            "account.changed", "transfer.committed", "account.changed",
        ], (await Events.WaitForAsync(3)).Select(e => e.Type));
        Events.Messages.Clear();
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await using var node = Node;
        await Rabbit.DisposeAsync();
        await Node.AssertSoundAsync(Ledger);
    }

    protected object Command(string? id, string from, string to, object amount, object? hold = null) =>
        new { ledger = Ledger.Name, id, movements = new[] { Leg(from, to, amount) }, hold };

    protected async Task<JsonNode> FailedCommandsAsync(int count)
    {
        await Eventually(async () => await Rabbit.Channel.MessageCountAsync("sagaledger.commands_error") >= count);
        return (await Child.CliAsync("commands", "list", "--json", "--rabbitmq-uri", BrokerUri)).Json;
    }
}
