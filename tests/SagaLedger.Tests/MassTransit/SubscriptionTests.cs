using System.Numerics;
using System.Text;
using MassTransit;
using RabbitMQ.Client;
using SagaLedger.Client;
using SagaLedger.Tests.RabbitMq;

namespace SagaLedger.Tests.MassTransitPackage;

public sealed record Greeting(string Text);

public class SubscriptionTests : BrokerTest
{
    [Fact]
    public async Task Each_event_of_a_ledger_reaches_the_consumer_of_its_contract()
    {
        await using var subscriber = await SubscribeAsync();
        var huge = BigInteger.Pow(10, 30) + 1;
        Dictionary<string, string> cased = new() { ["order"] = "1", ["Order"] = "2" };
        var deposit = LedgerShorthand.Pay("world", "shop", huge, "deposit") with { Metadata = cased };

        var paid = (await new LedgerClient(Node.Api.Http, Ledger.Name).TransferAsync(deposit)).OrThrow();
        await Ledger.PostAsync($"transactions/{paid.TransactionId}/metadata", new { note = "checked" });
        await Ledger.OpenAsync("cy", floor: -5);
        await Rabbit.SendAsync(Command("a", "ada", "shop", 30, hold: new { }));
        await Rabbit.SendAsync(new { type = "void", ledger = Ledger.Name, id = "a" });
        await Rabbit.SendAsync(new { type = "capture", ledger = Ledger.Name, id = "a" });
        await Rabbit.SendAsync(Command("b", "ada", "shop", 30, hold: new { expiresInSeconds = 1 }));
        await Rabbit.SendAsync(Command("dear", "ada", "shop", 101));

        var committed = await subscriber.FirstAsync<TransferCommitted>();
        Assert.Equal((Ledger.Name, "deposit"), (committed.Ledger, committed.Transfer.Id));
        Assert.Equal(huge, committed.Transfer.Movements[0].Amount);
        Assert.Equal(cased, committed.Transfer.Metadata);
        Assert.Equal((long)(await Events.WaitForAsync(1))[0].Json["logId"]!, committed.LogId);
        Assert.Equal("checked", (await subscriber.FirstAsync<TransactionMetadataChanged>()).Metadata["note"]);
        Assert.Equal(-5, (await subscriber.FirstAsync<Client.AccountChanged>()).Account.Policy.Floor);
        Assert.Equal("a", (await subscriber.FirstAsync<TransferHeld>()).Transfer.Id);
        Assert.Equal("a", (await subscriber.FirstAsync<TransferVoided>()).Transfer.Id);
        Assert.Equal("b", (await subscriber.FirstAsync<TransferExpired>()).Transfer.Id);
        Assert.Equal(RefusalKind.HoldSettled, (await subscriber.FirstAsync<Client.CommandRefused>()).Refusal.Kind);
        var rejected = await subscriber.FirstAsync<Client.TransferRejected>();
        Assert.Equal(("dear", RefusalKind.InsufficientFund), (rejected.Id, rejected.Refusal.Kind));
    }

    [Fact]
    public async Task Captures_adjustments_closed_periods_and_limits_have_contracts()
    {
        await using var subscriber = await SubscribeAsync();
        var hold = (await Ledger.HoldAsync("order", "ada", "shop", 30)).Data.ToJsonString();

        await AnnounceAsync("transfer.captured", hold);
        await AnnounceAsync("transfer.adjusted", hold);
        await AnnounceAsync("period.closed", """{"closedBefore": "2026-12-01T00:00:00Z"}""");
        await AnnounceAsync("period.closed", "{}");
        await AnnounceAsync("limit.set", """{"name": "cap", "asset": "USD/2", "maxBalance": 5}""");
        await AnnounceAsync("limit.deleted", """{"name": "cap", "asset": "USD/2", "maxBalance": 5}""");

        Assert.Equal(5, (await subscriber.FirstAsync<Client.LimitSet>()).Limit.MaxBalance);
        Assert.Equal("cap", (await subscriber.FirstAsync<Client.LimitDeleted>()).Limit.Name);
        Assert.Equal("order", (await subscriber.FirstAsync<TransferCaptured>()).Transfer.Id);
        Assert.Equal("order", (await subscriber.FirstAsync<TransferAdjusted>()).Transfer.Id);
        Assert.Equal(
            [new DateTimeOffset(2026, 12, 1, 0, 0, 0, TimeSpan.Zero), null],
            (await subscriber.WaitForAsync<Client.PeriodClosed>(2)).Select(closed => closed.Message.ClosedBefore));
    }

    [Fact]
    public async Task A_repeated_event_has_the_same_message_id_and_another_has_its_own()
    {
        await using var subscriber = await SubscribeAsync();
        await Ledger.PayAsync("ada", "shop", 1);
        await Ledger.PayAsync("ada", "shop", 1);
        var plain = (await Events.WaitForAsync(2))[0];

        await PublishAsync(plain.RoutingKey, plain.Text, plain.Properties.MessageId);
        await PublishAsync(plain.RoutingKey, plain.Text, "main:7");

        var ids = (await subscriber.WaitForAsync<TransferCommitted>(4)).ConvertAll(noted => noted.Id);
        Assert.StartsWith($"{Ledger.Name}:", plain.Properties.MessageId);
        Assert.Equal(ids[0], ids[2]);
        Assert.NotEqual(ids[0], ids[1]);
        Assert.Equal(new Guid("c7261c37-c40f-8d45-a955-cf496b64edd7"), ids[3]);
    }

    [Fact]
    public async Task Unknown_and_unwanted_events_are_neither_faulted_nor_piled_up()
    {
        await using var subscriber = await Subscriber.StartAsync(BrokerUri, (noting, endpoint) =>
        {
            noting.Consume<TransferCommitted>(endpoint);
            endpoint.SubscribeToLedger(Ledger.Name);
        });

        await AnnounceAsync("comet.sighted", "[1, 2]");
        await Ledger.HoldAsync("order", "ada", "shop", 30);
        await Ledger.PayAsync("ada", "shop", 1, "paid");

        Assert.Equal("paid", (await subscriber.FirstAsync<TransferCommitted>()).Transfer.Id);
        Assert.False(await Rabbit.HasExchangeAsync($"{subscriber.Queue}_error"));
        Assert.False(await Rabbit.HasExchangeAsync($"{subscriber.Queue}_skipped"));
        Assert.False(await Rabbit.HasExchangeAsync("SagaLedger.Client:TransferCommitted"));
        Assert.True(await Rabbit.HasExchangeAsync(subscriber.Queue));
    }

    [Fact]
    public async Task A_subscription_brings_only_its_ledger_and_its_types()
    {
        await using var subscriber = await Subscriber.StartAsync(BrokerUri, (noting, endpoint) =>
        {
            endpoint.SubscribeToLedger(Ledger.Name, "transfer.held");
            endpoint.SubscribeToLedger(Ledger.Name, "comet.*");
            noting.Consume<LedgerEvent>(endpoint);
        });

        await AnnounceAsync("comet.sighted", "{}", ledger: "another");
        await AnnounceAsync("comet.passed", "{}");
        await Ledger.PayAsync("ada", "shop", 1);
        await Ledger.HoldAsync("order", "ada", "shop", 30);

        Assert.Equal(
            ["comet.passed", "transfer.held"],
            (await subscriber.WaitForAsync<LedgerEvent>(2)).Select(noted => noted.Message.Type));
    }

    [Fact]
    public async Task A_truncated_event_says_so_and_has_no_movements()
    {
        await using var subscriber = await SubscribeAsync();
        await Ledger.PayAsync("ada", "shop", 1, "large");
        var shortened = (await Events.WaitForAsync(1))[0];
        shortened.Json["truncated"] = true;
        shortened.Data.AsObject().Remove("movements");
        shortened.Data.AsObject().Remove("metadata");

        await PublishAsync(shortened.RoutingKey, shortened.Json.ToJsonString(), "large");

        var committed = (await subscriber.WaitForAsync<TransferCommitted>(2))[1].Message;
        Assert.Equal((true, "large"), (committed.Truncated, committed.Transfer.Id));
        Assert.Empty(committed.Transfer.Movements);
    }

    [Fact]
    public async Task An_event_can_be_forwarded_and_the_endpoint_still_takes_messages_of_its_own()
    {
        await using var second = await Subscriber.StartAsync(BrokerUri, (noting, endpoint) =>
        {
            endpoint.ConfigureConsumeTopology = false;
            noting.Consume<TransferCommitted>(endpoint);
        });
        await using var first = await Subscriber.StartAsync(BrokerUri, (noting, endpoint) =>
        {
            endpoint.SubscribeToLedger(Ledger.Name);
            endpoint.Handler<TransferCommitted>(context => context.Forward(new Uri($"exchange:{second.Queue}")));
            noting.Consume<Greeting>(endpoint);
        });

        await first.Bus.Publish(new Greeting("enveloped"));
        await Rabbit.SendAsync(new { text = "plain" }, new() { ContentType = "application/json" }, first.Queue);
        await Ledger.PayAsync("ada", "shop", 7);

        var greetings = await first.WaitForAsync<Greeting>(2);
        Assert.Equal(["enveloped", "plain"], greetings.Select(noted => noted.Message.Text));
        Assert.Equal(7, (await second.FirstAsync<TransferCommitted>()).Transfer.Movements[0].Amount);
    }

    [Theory]
    [InlineData("", "transfer.held")]
    [InlineData("main.#", "transfer.held")]
    [InlineData("main", "TransferHeld")]
    public Task A_name_that_could_match_nothing_is_refused(string ledger, string type) =>
        Assert.ThrowsAsync<ArgumentException>(
            () => Subscriber.StartAsync(BrokerUri, (_, endpoint) => endpoint.SubscribeToLedger(ledger, type)));

    private Task<Subscriber> SubscribeAsync() => Subscriber.StartAsync(BrokerUri, (noting, endpoint) =>
    {
        endpoint.SubscribeToLedger(Ledger.Name);
        noting.Consume<TransferCommitted>(endpoint);
        noting.Consume<TransferHeld>(endpoint);
        noting.Consume<TransferCaptured>(endpoint);
        noting.Consume<TransferAdjusted>(endpoint);
        noting.Consume<TransferVoided>(endpoint);
        noting.Consume<TransferExpired>(endpoint);
        noting.Consume<Client.TransferRejected>(endpoint);
        noting.Consume<Client.CommandRefused>(endpoint);
        noting.Consume<Client.AccountChanged>(endpoint);
        noting.Consume<TransactionMetadataChanged>(endpoint);
        noting.Consume<Client.PeriodClosed>(endpoint);
        noting.Consume<Client.LimitSet>(endpoint);
        noting.Consume<Client.LimitDeleted>(endpoint);
    });

    private Task AnnounceAsync(string type, string data, string? ledger = null) => PublishAsync(
        $"{ledger ?? Ledger.Name}.{type}",
        $$"""{"type": "{{type}}", "ledger": "{{Ledger.Name}}", "date": "2026-12-02T00:00:00Z", "data": {{data}}}""",
        Guid.NewGuid().ToString());

    private async Task PublishAsync(string routingKey, string body, string? messageId) =>
        await Rabbit.Channel.BasicPublishAsync(
            Exchanges.Events,
            routingKey,
            mandatory: false,
            new BasicProperties { ContentType = "application/json", MessageId = messageId },
            Encoding.UTF8.GetBytes(body));
}
