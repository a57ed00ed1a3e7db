// A wallet API with its ledger inside it. Usage: Wallet [--postgres URI] [--urls URL]
using SagaLedger.Client;
using Wallet;

var builder = WebApplication.CreateBuilder(args);
var postgres = builder.Configuration["postgres"];
using var scratch = postgres is null ? new ScratchDatabase() : null;

builder.Services.AddSagaLedger("wallets", ledger => ledger.PostgresUri = postgres ?? scratch!.Uri);
builder.Services.AddHealthChecks().AddSagaLedger("wallets");

var app = builder.Build();
app.MapHealthChecks("/health");

app.MapPost("/wallets/{owner}", async (ILedger ledger, string owner) =>
    Answer(await ledger.OpenAccountAsync(new($"wallets:{owner}"))));

app.MapGet("/wallets/{owner}", async (ILedger ledger, string owner) =>
    Answer(await ledger.GetBalancesAsync($"wallets:{owner}")));

app.MapPost("/wallets/{owner}/deposits", (ILedger ledger, string owner, Deposit deposit) =>
    MoveAsync(ledger, deposit.Id, new("world", $"wallets:{owner}", "USD/2", deposit.Cents)));

app.MapPost("/wallets/{owner}/payments", (ILedger ledger, string owner, Payment payment) =>
    MoveAsync(ledger, payment.Id, new($"wallets:{owner}", $"wallets:{payment.To}", "USD/2", payment.Cents)));

await app.RunAsync();

// The caller's id is the transfer's, so a request that is sent twice moves money once.
static async Task<IResult> MoveAsync(ILedger ledger, string? id, Movement movement) =>
    Answer(await ledger.TransferAsync(new() { Id = id, Movements = [movement] }));

static IResult Answer<T>(Result<T> result)
    where T : class => result.Succeeded
    ? Results.Ok(result.Value)
    : Results.Problem(result.Refusal.Message, statusCode: StatusOf(result.Refusal), title: result.Refusal.Code);

static int StatusOf(Refusal refusal) => refusal.Kind switch
{
    RefusalKind.Validation => StatusCodes.Status400BadRequest,
    RefusalKind.NotFound => StatusCodes.Status404NotFound,
    _ => StatusCodes.Status422UnprocessableEntity,
};

internal sealed record Deposit(string? Id, long Cents);

internal sealed record Payment(string? Id, string To, long Cents);
