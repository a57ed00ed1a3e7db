using System.Collections.Concurrent;
using RabbitMQ.Client;
using SagaLedger.RabbitMq;

namespace SagaLedger.Tests.Faults;

/// <summary>
/// Clients that keep paying between a few tight accounts, by REST and by RabbitMQ, and note what they are told.
/// </summary>
internal sealed class PaymentLoad(TestLedger[] servers, string? brokerUri)
{
    public const int Accounts = 6;
    public const int Floor = -50;

    private const int MostPerClient = 500_000;

    // Enough to keep a turn in flight nearly always, while restarts still get their share of a small machine.
    private const int PauseMilliseconds = 25;

    private readonly List<Task> clients = [];
    private volatile bool isStopped;

    /// <summary>Each id that a server answered, with the status.</summary>
    public ConcurrentDictionary<string, int> Answered { get; } = [];

    /// <summary>The ids of the commands that the broker confirmed.</summary>
    public ConcurrentBag<string> Published { get; } = [];

    public void Start()
    {
        clients.AddRange(
            Enumerable.Range(0, brokerUri is null ? 2 : 8).Select(client => Task.Run(() => CallAsync(client))));
        if (brokerUri is not null)
            clients.Add(Task.Run(PublishAsync));
    }

    public Task StopAsync()
    {
        isStopped = true;
        return Task.WhenAll(clients);
    }

    private static object[] RandomMovement(Random random)
    {
        var from = random.Next(Accounts);
        return [Leg($"a:{from}", $"a:{(from + random.Next(1, Accounts)) % Accounts}", random.Next(1, 40))];
    }

    // A client sends each id until some server answers it, as the contract invites it to.
    private async Task CallAsync(int client)
    {
        var random = new Random(client);
        for (var i = 0; i < MostPerClient && !isStopped; i++)
        {
            var body = new { id = $"rest-{client}-{i}", movements = RandomMovement(random) };
            for (var attempt = 0; !Answered.ContainsKey(body.id) && !isStopped; attempt++)
            {
                var status = await TrySendAsync(servers[(client + attempt) % servers.Length], body);
                Assert.Contains(status, new[] { 0, 201, 422, 503 });
                if (status is 201 or 422)
                    Answered[body.id] = status;

                await Task.Delay(status is 201 or 422 ? PauseMilliseconds : 100);
            }
        }
    }

    private static async Task<int> TrySendAsync(TestLedger server, object body)
    {
        try
        {
            return (await server.PostAsync("transfers", body)).Status;
        }
        catch (Exception fault) when (Insistence.IsCutOff(fault))
        {
            return 0;
        }
    }

    /// <summary>
    /// An atomic batch that only an abort can stop. Its transfers' ids end in <c>-a</c> and <c>-b</c>.
    /// </summary>
    public Task SendPairAsync(Rabbit rabbit, string name)
    {
        var commands = "ab".Select(
            half => new { id = $"{name}-{half}", movements = new[] { Leg("world", "probe", 1) } });
        return rabbit.SendAsync(
            new { type = "batch", ledger = servers[0].Name, atomic = true, commands },
            new BasicProperties { Persistent = true });
    }

    private async Task PublishAsync()
    {
        var random = new Random(99);
        for (var i = 0; i < MostPerClient && !isStopped; i++)
        {
            try
            {
                await using var rabbit = await Rabbit.ConnectAsync(brokerUri!);
                for (; i < MostPerClient && !isStopped; i++, await Task.Delay(PauseMilliseconds))
                {
                    var command =
                        new { ledger = servers[0].Name, id = $"amqp-{i}", movements = RandomMovement(random) };
                    await rabbit.SendAsync(command, new BasicProperties { Persistent = true });
                    Published.Add(command.id);
                    if (i % 3 == 0)
                        await SendPairAsync(rabbit, $"pair-{i}");
                }
            }
            catch (Exception fault) when (Broker.IsOutage(fault))
            {
                await Task.Delay(200);
            }
        }
    }
}
