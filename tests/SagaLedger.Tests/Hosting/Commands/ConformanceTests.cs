using System.Reflection;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using SagaLedger.Hosting.Commands;
using SagaLedger.Server.Access;
using SagaLedger.Tests.RabbitMq;

namespace SagaLedger.Tests.Hosting.Commands;

/// <summary>Every type of command, by every way in that offers it, means the same.</summary>
[Collection(nameof(BrokerTest))]
public partial class ConformanceTests
{
    private const string Reason = "Because";

    /// <summary>Where released behaviour differs on purpose.</summary>
    private static readonly (Rule Rule, Func<Way, CommandRow, bool> Where, string Why)[] Exceptions =
    [
        (Rule.DryRun, (way, _) => way == Way.RabbitMq, "A command that asks for a dry run goes to the error queue."),
        (Rule.KeptRefusal, (way, _) => way == Way.AtomicBatch, "A refused atomic batch leaves its keys free."),
        (Rule.KeptRefusal, IsFormances, "A refusal on Formance's routes leaves its key free."),
        (Rule.ReusedKey, (way, row) => way == Way.RabbitMq && row.Type == "void",
            "A void on RabbitMQ has no key: its id names the hold, and a message id is new on every send."),
        (Rule.Reason, (_, row) => !row.Request.IsAssignableTo(typeof(ExplainedRequest)),
            "Only changes of accounts and limits, steps of holds and reverts take a reason. Other writes refuse one."),
        (Rule.Reason, (way, _) => way == Way.Bulk, "Formance's bulk elements have no member for a reason."),
    ];

    private enum Rule
    {
        DryRun,
        KeptRefusal,
        ReusedKey,
        Reason,
    }

    [Fact]
    public void Every_type_of_command_has_a_row()
    {
        // Nobody sends an expiry: the ledger's own clock does.
        var requests = typeof(WriteRequest).GetCustomAttributes<JsonDerivedTypeAttribute>().Select(
            type => type.DerivedType);
        Assert.Equal([typeof(ExpireHold)], requests.Except(CommandRow.All.Select(row => row.Request)));
        Assert.Empty(
            CommandReader.Types.Except(CommandRow.All.Where(row => row.Command is not null).Select(row => row.Type)));
    }

    [Theory]
    [InlineData(Way.Route)]
    [InlineData(Way.Batch)]
    [InlineData(Way.AtomicBatch)]
    [InlineData(Way.Bulk)]
    [InlineData(Way.RabbitMq)]
    [InlineData(Way.Client)]
    [InlineData(Way.InProcess)]
    public async Task Keys_dry_runs_actors_and_answers_mean_the_same(Way way)
    {
        var broker = await Servers.RabbitUriAsync();
        var actor = new Uri(broker).UserInfo.Split(':')[0] is [_, ..] user ? user : "guest";
        await using var node = await Node.StartAsync(options => options with
        {
            Access = new() { Keys = ApiKey.ParseAll($"{WaysIn.ApiKey}:write name={actor}") },
            Broker = way == Way.RabbitMq ? new(broker) : null,
        });
        node.Api.Http.DefaultRequestHeaders.Authorization = new("Bearer", WaysIn.ApiKey);
        await using var rabbit = await Rabbit.ConnectAsync(broker);

        foreach (var row in CommandRow.All.Where(row => WaysIn.Offers(way, row)))
        {
            await using var ways = new WaysIn(node, rabbit, actor);
            var failure = await Record.ExceptionAsync(async () =>
            {
                await CheckSuccessAsync(node, ways, way, row);
                await CheckRefusalAsync(node, ways, way, row);
            });
            Assert.True(failure is null, $"{row.Type} by {way}: {failure}");
        }
    }

    private static bool IsFormances(Way way, CommandRow row) =>
        way is not (Way.Batch or Way.RabbitMq) && row.Type is "revert" or "transaction" or "deleteMetadata" or "schema";

    private static bool Holds(Rule rule, Way way, CommandRow row) =>
        !Exceptions.Any(exception => exception.Rule == rule && exception.Where(way, row));

    private static async Task CheckSuccessAsync(Node node, WaysIn ways, Way way, CommandRow row)
    {
        var ledger = await PrepareAsync(node);
        var reason = Holds(Rule.Reason, way, row) ? Reason : null;
        var before = await ExportAsync(ledger);
        var rehearsed = Holds(Rule.DryRun, way, row)
            ? await ways.SendAsync(way, row, ledger, 1, reason, dryRun: true)
            : null;
        Assert.Equal(before, await ExportAsync(ledger));

        var sent = await ways.SendAsync(way, row, ledger, 1, reason);
        Assert.Null(sent.Code);
        Assert.Equal(WithoutDates(sent), WithoutDates(rehearsed ?? sent));

        var signature =
            JsonNode.Parse((await ExportAsync(ledger))[before.Length..].Split('\n')[0])!["data"]!["sagaledger"]!;
        Assert.Equal((ways.Actor, reason), ($"{signature["actor"]}", signature["reason"]?.ToString()));
        var asCommand = way is Way.Batch or Way.AtomicBatch or Way.RabbitMq ? row.CommandRead : null;
        if ((asCommand ?? row.Read) is { } read)
        {
            var isWhole = read.StartsWith("transfers/", StringComparison.Ordinal);
            AssertAgree(sent.Data, (await ledger.GetAsync(read)).Data, isWhole);
        }

        if (row.HasEvent || asCommand is not null)
        {
            var told = (await ledger.GetAsync("events")).Data.AsArray()[^1]!;
            AssertAgree(sent.Data, told["data"], isWhole: true);
            Assert.Equal((ways.Actor, reason), ($"{told["actor"]}", told["reason"]?.ToString()));
            if (Holds(Rule.ReusedKey, way, row))
                Assert.Matches("^key(/1)?$", $"{told["key"]}");
        }

        await CheckRepeatAsync(ledger);
        await ledger.PayAsync("world", "ada", 5);
        await CheckRepeatAsync(ledger);
        var copy = await node.Api.NewLedgerAsync();
        (await copy.PostAsync("logs/import", await ExportAsync(ledger))).Expect();
        await CheckRepeatAsync(copy);
        await node.AssertSoundAsync(copy);

        async Task CheckRepeatAsync(TestLedger target)
        {
            var stored = await ExportAsync(target);
            var again = await ways.SendAsync(way, row, target, 1, reason);
            Assert.Null(again.Code);
            AssertJson(sent.Data?.ToJsonString() ?? "null", again.Data);
            if (Holds(Rule.ReusedKey, way, row))
                Assert.Equal(
                    "ID_REUSED",
                    (await ways.SendAsync(way, row, target, 2, row.DiffersInReason ? "Other" : reason)).Code);

            Assert.Equal(stored, await ExportAsync(target));
        }
    }

    private static async Task CheckRefusalAsync(Node node, WaysIn ways, Way way, CommandRow row)
    {
        if (row.Obstacle is not var (raise, lift))
            return;

        var ledger = await PrepareAsync(node);
        (await ledger.SendAsync(raise.Method, raise.Path, raise.Body)).Expect();
        var refused = await ways.SendAsync(way, row, ledger, 1, reason: null);
        Assert.NotNull(refused.Code);
        if (lift is not null)
            (await ledger.SendAsync(lift.Method, lift.Path, lift.Body)).Expect();

        var stored = await ExportAsync(ledger);
        var again = await ways.SendAsync(way, row, ledger, 1, reason: null);
        var staysRefused = lift is null || Holds(Rule.KeptRefusal, way, row);
        Assert.Equal(staysRefused ? refused.Code : null, again.Code);
        Assert.Equal(staysRefused, stored == await ExportAsync(ledger));
        await node.AssertSoundAsync(ledger);
    }

    // The hold has a past, so that an answer which forgot part of it would differ from a read.
    private static async Task<TestLedger> PrepareAsync(Node node)
    {
        var ledger = await node.Api.NewLedgerAsync();
        string[] addresses = ["ada", "shop", "idle1", "idle2", "frozen1", "frozen2"];
        var notes = new { note1 = "a", note2 = "b" };
        object[] commands =
        [
            .. addresses.Select(address => new { type = "open", address }),
            .. addresses[^2..].Select(address => new { type = "freeze", address }),
            new { type = "limit", name = "old1", asset = Usd, window = "day", timeZone = "Asia/Tokyo", maxCount = 99 },
            new { type = "limit", name = "old2", asset = Usd, maxBalance = 9_999 },
            new { movements = new[] { Leg("world", "ada", 1_000) } },
            new { id = "paid", movements = new[] { Leg("ada", "shop", 50) }, metadata = notes },
            new { id = "held", hold = new { }, movements = new[] { Leg("ada", "shop", 100) }, metadata = notes },
            new { type = "capture", id = "held", captureId = "first", amounts = new[] { 30 }, final = false },
            new { type = "refund", refundOf = "held", amounts = new[] { 7 } },
        ];
        (await ledger.PostAsync("batches", new { commands })).Expect(200);
        (await ledger.SendAsync("DELETE", "transactions/3/metadata/note1")).Expect();
        return ledger;
    }

    private static async Task<string> ExportAsync(TestLedger ledger) =>
        (await ledger.PostAsync("logs/export")).Expect().Text;

    /// <param name="isWhole">If not, the other may have more members, as Formance's reads do.</param>
    private static void AssertAgree(JsonNode? answer, JsonNode? other, bool isWhole)
    {
        foreach (var (name, value) in answer!.AsObject())
            AssertJson(value?.ToJsonString() ?? "null", other![name]);

        if (isWhole)
            Assert.Equal(answer.AsObject().Count, other!.AsObject().Count);
    }

    private static string WithoutDates(Sent sent) => $"{sent.Code} {Today().Replace($"{sent.Data}", "")}";

    [GeneratedRegex(@"(?!2020)\d{4}-\d\d-\d\dT[\d:.]+Z")]
    private static partial Regex Today();
}
