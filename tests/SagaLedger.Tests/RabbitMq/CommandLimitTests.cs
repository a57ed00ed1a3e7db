using SagaLedger.Tests.Server.Input;

namespace SagaLedger.Tests.RabbitMq;

public class CommandLimitTests : BrokerTest
{
    [Fact]
    public async Task A_command_at_a_limit_commits_and_one_past_it_moves_to_the_error_queue()
    {
        await Ledger.OpenAsync(LimitCases.LongestAddress);
        var limits = LimitCases.Names.Select(row => row.Data).ToList();

        foreach (var (index, limit) in limits.Index())
        {
            await Rabbit.SendAsync(LimitCases.Transfer(limit, past: 1, Ledger.Name));
            await Rabbit.SendAsync(LimitCases.Transfer(limit, past: 0, Ledger.Name).Replace("\"t0\"", $"\"a{index}\""));
        }

        var reasons = (await FailedCommandsAsync(limits.Count)).Column("reason").ToList();
        Assert.All(limits.Index(), limit => Assert.Contains(LimitCases.Named(limit.Item), reasons[limit.Index]));
        var events = await Events.WaitForAsync(limits.Count + 1);
        Assert.Equal(limits.Count, events.Count(announced => announced.Type == "transfer.committed"));
    }

    [Fact]
    public async Task An_event_too_large_for_a_broker_is_sent_without_its_bulk()
    {
        var metadata = Enumerable.Range(0, 48).Select(key => $"\"k{key}\":\"{new string('<', 64 << 10)}\"");

        await Rabbit.SendAsync(
            Api.Serialize(
                Command("large", "ada", "shop", 1))[..^1] + $",\"metadata\":{{{string.Join(',', metadata)}}}}}");

        var announced = (await Events.WaitForAsync(1))[0];
        Assert.Equal(("large", true), (announced.Data["id"]!.ToString(), (bool)announced.Json["truncated"]!));
        Assert.Null(announced.Data["metadata"]);
    }

    [Fact]
    public async Task Listing_part_of_the_error_queue_keeps_its_order()
    {
        string[] ids = ["a", "b", "c", "d", "e"];
        foreach (var id in ids)
            await Rabbit.SendAsync(Command(id, "ada", "shop", -1));
        await FailedCommandsAsync(ids.Length);

        (await Child.CliAsync("commands", "list", "--limit", "2", "--rabbitmq-uri", BrokerUri)).Succeeded();

        Assert.Equal(ids, (await FailedCommandsAsync(ids.Length)).Column("id"));
    }

    [Fact]
    public async Task A_script_stands_in_for_movements()
    {
        const string plain = "vars { account $from } send [USD/2 *] (source = $from destination = @shop)";

        await Rabbit.SendAsync(
            new { ledger = Ledger.Name, id = "all", script = new { plain, vars = new { from = "ada" } } });

        Assert.Equal(100, (int)(await Events.WaitForAsync(1))[0].Data["movements"]![0]!["amount"]!);
    }
}
