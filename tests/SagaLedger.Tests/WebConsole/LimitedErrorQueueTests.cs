using SagaLedger.Server.Access;
using SagaLedger.Tests.RabbitMq;

namespace SagaLedger.Tests.WebConsole;

public class LimitedErrorQueueTests : BrokerTest
{
    [Fact]
    public async Task A_limited_key_sees_and_replays_only_the_commands_of_its_ledgers()
    {
        await Rabbit.SendAsync(new { ledger = "secret", id = "theirs", movements = new[] { Leg("world", "ada", 5) } });
        await Rabbit.SendAsync(new { ledger = "own-late", id = "ours", movements = new[] { Leg("world", "ada", 5) } });
        var failed = (await FailedCommandsAsync(2)).AsArray();
        var numbers = failed.ToDictionary(row => row!["id"]!.ToString(), row => row!["number"]!.ToString());
        await using var guarded = await Node.StartAsync(
            options => options with
            {
                IsWorker = false,
                Broker = new(BrokerUri),
                Access = new() { Keys = ApiKey.ParseAll("mine:write ledger=own-*") },
            },
            Node.PostgresUri);
        var late = await Node.Api.NewLedgerAsync(name: "own-late");
        await late.OpenAsync("ada");
        using var console = new Api(guarded.Api.Address, new SocketsHttpHandler { AllowAutoRedirect = false });
        console.Http.DefaultRequestHeaders.Authorization = new("Bearer", "mine");

        var page = (await console.GetAsync("/_/console/ledgers/own-late/recovery")).Expect(200).Text;

        Assert.Contains(numbers["ours"], page);
        Assert.DoesNotContain("secret", page);
        Assert.Contains("not in the error queue", (await ReplayAsync("theirs")).Expect(422).Text);
        (await ReplayAsync("ours")).Expect(302);
        await Eventually(async () => await late.StateAsync("ours") == "Committed");

        Task<Answer> ReplayAsync(string id)
        {
            var token = page.Split("name=\"token\" value=\"")[1].Split('"')[0];
            var form = new FormUrlEncodedContent(
            [
                new("token", token), new("key", id), new("action", "replay"), new("target", numbers[id]),
                new("reason", "The ledger exists now"),
            ]);
            return console.PostAsync("/_/console/ledgers/own-late/actions", form);
        }
    }
}
