// A checkout holds the basket's price, and captures what was shipped. Usage: Checkout SERVER_URL RABBITMQ_URI
using MassTransit;
using SagaLedger.Client;

const string ledgerName = "checkout";
const string usd = "USD/2";
var buyer = $"buyers:{Guid.NewGuid():N}";

using var http = new HttpClient { BaseAddress = new(args[0]) };
var ledger = new LedgerClient(http, ledgerName);
await ledger.EnsureLedgerAsync();
await ledger.OpenAccountAsync(new("shop"));
(await ledger.OpenAccountAsync(new(buyer))).OrThrow();
(await ledger.TransferAsync(new() { Movements = [new("world", buyer, usd, 10_000)] })).OrThrow();

// The order's number is the transfer's id, so sending it again can never charge twice.
var order = new TransferRequest { Id = $"{buyer}:1", Movements = [new(buyer, "shop", usd, 2_500)], Hold = new(900) };
var held = (await ledger.TransferAsync(order)).OrThrow();
var captured = (await ledger.CaptureAsync(order.Id, [1_800])).OrThrow();
Console.WriteLine($"Over HTTP: {held.State}, then {captured.State}. {await LeftAsync()} is left.");

var dear = await ledger.TransferAsync(new() { Movements = [new(buyer, "shop", usd, 1_000_000)] });
Console.WriteLine($"Too dear: {dear.Refusal?.Kind}.");

var bus = Bus.Factory.CreateUsingRabbitMq(rabbit => rabbit.Host(new Uri(args[1])));
await bus.StartAsync();
var command = new SubmitTransfer(ledgerName) { Id = $"{buyer}:2", Movements = order.Movements, Hold = new(900) };
var hold = await AskAsync(command);
var capture = await AskAsync(new CaptureHold(ledgerName, command.Id, [1_800]));
Console.WriteLine($"Over RabbitMQ: {hold.Type}, then {capture.Type}. {await LeftAsync()} is left.");
await bus.StopAsync();

async Task<CommandOutcome> AskAsync<T>(T request)
    where T : class => (await bus.CreateRequestClient<T>().GetResponse<CommandOutcome>(request)).Message;

async Task<System.Numerics.BigInteger> LeftAsync() => (await ledger.GetBalancesAsync(buyer)).OrThrow()[usd].Available;
