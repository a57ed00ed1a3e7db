using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace SagaLedger.Tests.RabbitMq;

public class DeletedTopologyTests : BrokerTest
{
    private const string Commands = Client.Exchanges.Commands;

    [Fact]
    public async Task Whatever_is_deleted_of_the_way_to_the_command_queue_is_declared_again()
    {
        Func<IChannel, Task>[] deletions =
        [
            channel => channel.QueueUnbindAsync(Commands, Commands, ""),
            channel => channel.ExchangeDeleteAsync(Commands),
            channel => channel.QueueDeleteAsync(Commands),
        ];

        foreach (var (index, delete) in deletions.Index())
        {
            await delete(Rabbit.Channel);

            await Eventually(() => IsRoutedAsync(Command($"after-{index}", "ada", "shop", 1)));
            await Eventually(async () => await Ledger.StateAsync($"after-{index}") == "Committed");
        }

        Assert.Equal(3, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task Events_and_bad_commands_find_their_way_after_its_deletion()
    {
        await Rabbit.Channel.ExchangeDeleteAsync(Client.Exchanges.Events);
        await Rabbit.Channel.QueueDeleteAsync($"{Commands}_error");

        await Rabbit.SendAsync("broken");

        Assert.Equal("broken", Assert.Single(await ListFailedAsync()));
        var events = await Rabbit.ListenAsync($"{Ledger.Name}.#");
        await Rabbit.SendAsync(Command("a", "ada", "shop", 1));
        Assert.Equal("transfer.committed", (await events.WaitForAsync(1))[0].Type);
    }

    [Fact]
    public async Task Health_says_down_while_an_exchange_of_ours_cannot_be_declared()
    {
        var errors = $"{Commands}_error";

        await Eventually(async () => await TryReplaceAsync(errors, ExchangeType.Direct));
        await Eventually(async () => await HealthAsync() == "down");

        await Rabbit.Channel.ExchangeDeleteAsync(errors);
        await Eventually(async () => await HealthAsync() == "up");
    }

    private async Task<string> HealthAsync() =>
        (await Node.Api.GetAsync("/_/healthcheck")).Json["checks"]!["rabbitmq"]!.ToString();

    private async Task<List<string?>> ListFailedAsync()
    {
        List<string?> bodies = [];
        await Eventually(async () => (bodies =
            [.. (await Child.CliAsync("commands", "list", "--json", "--rabbitmq-uri", BrokerUri)).Json.Column("body")])
            is not []);
        return bodies;
    }

    private Task<bool> IsRoutedAsync(object command) => TryAsync(rabbit => rabbit.SendAsync(command));

    // The node may declare it again between the two steps.
    private Task<bool> TryReplaceAsync(string exchange, string type) => TryAsync(async rabbit =>
    {
        await rabbit.Channel.ExchangeDeleteAsync(exchange);
        await rabbit.Channel.ExchangeDeclareAsync(exchange, type);
    });

    // The broker closes the channel of whatever it refuses.
    private async Task<bool> TryAsync(Func<Rabbit, Task> act)
    {
        await using var rabbit = await Rabbit.ConnectAsync(BrokerUri);
        try
        {
            await act(rabbit);
            return true;
        }
        catch (RabbitMQClientException)
        {
            return false;
        }
    }
}
