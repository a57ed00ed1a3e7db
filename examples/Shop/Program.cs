using Microsoft.EntityFrameworkCore;
using SagaLedger.Client;
using Shop;

const string Usd = "USD/2";

var builder = WebApplication.CreateBuilder(args);
string? Database() => builder.Configuration.GetConnectionString("Shop");

builder.Services.AddDbContext<ShopContext>(options => options.UseNpgsql(Database()));
builder.Services.AddSagaLedger("main", ledger => ledger.ConnectionString = Database());
builder.Services.AddLedgerOutbox<ShopContext>("main");
builder.Services.AddLedgerHandler<ShopContext, TypedEvent, OrderHandler>("main");
builder.Services.AddLedgerHandler<ShopContext, TransferRejected, OrderHandler>("main");
builder.Services.AddHealthChecks().AddSagaLedger("main");

var app = builder.Build();
await using (var scope = app.Services.CreateAsyncScope())
    await scope.ServiceProvider.GetRequiredService<ShopContext>().Database.MigrateAsync();

var books = app.Services.GetRequiredService<ILedger>();
await books.OpenAccountAsync(new("shop"));
await books.OpenAccountAsync(new("fees"));

// A direct call, for when the caller waits for the answer. A refusal becomes an error, and never a 200.
app.MapPost("/customers/{name}/top-ups", async (string name, TopUp topUp, ILedger ledger) =>
{
    await ledger.OpenAccountAsync(new($"customers:{name}"));
    var result = await ledger.TransferAsync(
        new() { Id = topUp.Id, Movements = [new("world", $"customers:{name}", topUp.Amount)] });
    return result.Succeeded
        ? Results.Ok(result.Value)
        : Results.Problem(result.Refusal.Message, statusCode: result.Refusal.ToStatusCode());
});

// The order and its hold are saved together, or neither is.
app.MapPost("/orders", async (NewOrder wanted, ShopContext db) =>
{
    if (await db.Orders.FindAsync(wanted.Id) is { } placed)
        return Results.Ok(placed);
    if (wanted.Price is not { Asset: Usd, MinorUnits.Sign: > 0 })
        return Results.Problem($"The price must be above zero, in {Usd}.", statusCode: 400);

    var (customer, fee) = ($"customers:{wanted.Customer}", wanted.Price.Times(0.03m, MidpointRounding.ToEven));
    var order = new Order { Id = wanted.Id, Customer = customer, Price = wanted.Price.ToDecimal() };
    db.Orders.Add(order);
    db.Enqueue(new SubmitTransfer("main")
    {
        Id = order.Id,
        Hold = new(ExpiresInSeconds: 7 * 24 * 3600),
        Movements = Movement.WithoutZeros(
            new Movement(order.Customer, "shop", wanted.Price - fee), new Movement(order.Customer, "fees", fee)),
    });
    await db.SaveChangesAsync();
    return Results.Accepted($"/orders/{order.Id}", order);
});

app.MapPost("/orders/{id}/ship", async (string id, ShopContext db) =>
{
    if (await db.Orders.FindAsync(id) is not { Status: "Authorized" } order)
        return Results.Problem("Only an authorized order can be shipped.", statusCode: 409);

    order.Status = "Shipped";
    db.Enqueue(new CaptureHold("main", order.Id));
    await db.SaveChangesAsync();
    return Results.Accepted($"/orders/{id}", order);
});

app.MapPost("/orders/{id}/refund", async (string id, ShopContext db) =>
{
    if (await db.Orders.FindAsync(id) is not { Status: "Paid" } order)
        return Results.Problem("Only a paid order can be refunded.", statusCode: 409);

    db.Enqueue(new RefundTransfer("main", order.Id) { Id = $"{order.Id}-refund" });
    await db.SaveChangesAsync();
    return Results.Accepted($"/orders/{id}", order);
});

app.MapGet("/orders/{id}", async (string id, ShopContext db) =>
    await db.Orders.FindAsync(id) is { } order ? Results.Ok(order) : Results.NotFound());
app.MapHealthChecks("/health");
await app.RunAsync();

internal sealed record TopUp(string Id, Money Amount);

internal sealed record NewOrder(string Id, string Customer, Money Price);
