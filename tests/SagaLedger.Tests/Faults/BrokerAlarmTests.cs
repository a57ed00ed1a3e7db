namespace SagaLedger.Tests.Faults;

public class BrokerAlarmTests
{
    [Fact(Explicit = true)]
    public async Task A_refused_command_does_not_stop_its_queue_during_a_memory_alarm()
    {
        await using var broker = new OwnRabbit();
        await broker.StartAsync();
        await using var first = await Node.StartAsync(
            options => options with { Broker = new(broker.Uri), ServesClients = false });
        await using var plain = await Node.StartAsync(postgresUri: first.PostgresUri);
        var ledger = await plain.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        await using var rabbit = await Rabbit.ConnectAsync(broker.Uri);
        var refusals = await rabbit.ListenAsync("*.transfer.rejected");
        await AtOnce(3_000, async n =>
        {
            var movements = new[] { n % 500 == 0 ? Leg("ada", "world", 9_999) : Leg("world", "ada", 1) };
            await rabbit.SendAsync(new { ledger = ledger.Name, id = $"p{n}", movements });
            return n;
        });

        await broker.ControlAsync("set_vm_memory_high_watermark", "0");
        await using var node = await Node.StartAsync(
            options => options with { Broker = new(broker.Uri) }, first.PostgresUri);

        await Eventually(async () => await ledger.BalanceAsync("ada") == 2_994);
        Assert.Empty(refusals.Messages);
        await broker.ControlAsync("set_vm_memory_high_watermark", "0.6");
        await Eventually(
            () => Task.FromResult(refusals.Messages.DistinctBy(each => $"{each.Data["id"]}").Count() == 6));
    }
}
