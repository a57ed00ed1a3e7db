using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SagaLedger.Client;
using SagaLedger.EntityFrameworkCore;
using SagaLedger.Postgres;

namespace SagaLedger.Tests.EntityFrameworkCore;

/// <summary>What a handler has saved of one event.</summary>
public sealed record Note(string Text)
{
    public long Id { get; init; }
}

public sealed class NotesContext(DbContextOptions<NotesContext> options) : DbContext(options)
{
    public DbSet<Note> Notes => Set<Note>();

    protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.AddLedgerTables();
}

/// <summary>Saves a note of each event, and then throws if the test says so.</summary>
public sealed class NoteTaker(NotesContext db, ConcurrentDictionary<string, bool> poisoned) : ILedgerHandler<TypedEvent>
{
    public async Task HandleAsync(TypedEvent message, CancellationToken cancellationToken)
    {
        var text = message switch
        {
            TransferCommitted paid => $"committed {paid.Transfer.Id}",
            TransferHeld held => $"held {held.Transfer.Id}",
            Client.TransferRejected rejected => $"rejected {rejected.Id} {rejected.ErrorCode}",
            Client.CommandRefused refused => $"refused {refused.Id} {refused.ErrorCode}",
            _ => message.GetType().Name,
        };
        db.Notes.Add(new(text));
        await db.SaveChangesAsync(cancellationToken);
        if (poisoned.ContainsKey(text))
            throw new InvalidOperationException($"Cannot handle {text}.");
    }
}

/// <summary>An application's database and a server's ledger, in which ada has 1,000 and shop nothing.</summary>
public abstract class ShopApplication : IAsyncLifetime
{
    private Node node = null!;

    protected string DatabaseUri { get; private set; } = "";

    protected TestLedger Books { get; private set; } = null!;

    protected ConcurrentDictionary<string, bool> Poisoned { get; } = [];

    public async ValueTask InitializeAsync()
    {
        (node, DatabaseUri) = (await Node.BesideApplicationsAsync(), await Servers.NewDatabaseAsync());
        Books = await node.Api.NewLedgerAsync();
        await Books.OpenAsync("ada", holding: 1_000);
        await Books.OpenAsync("shop");
        await using var db = NewContext();
        await db.Database.EnsureCreatedAsync();
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await node.AssertSoundAsync(Books);
    }

    protected static async Task<HealthReport> HealthAsync(Application application) =>
        await application.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync();

    protected NotesContext NewContext() =>
        new(new DbContextOptionsBuilder<NotesContext>().UseNpgsql(ConnectionString()).Options);

    /// <param name="handler">Stands between the application and the server. Null embeds the ledger instead.</param>
    protected Task<Application> StartAsync(Action<IServiceCollection> add, Func<DelegatingHandler>? handler = null) =>
        Application.StartAsync(services =>
        {
            services.AddSingleton(Poisoned).AddDbContext<NotesContext>(
                options => options.UseNpgsql(ConnectionString(), npgsql => npgsql.EnableRetryOnFailure()));
            if (handler is null)
                services.AddSagaLedger(Books.Name, ledger => ledger.PostgresUri = node.PostgresUri);
            else
                services.AddLedgerClient(node.Api.Address, Books.Name, new() { MaxRetries = 0 })
                    .AddHttpMessageHandler(handler);

            add(services);
        });

    protected void AddOutboxAndRefusals(IServiceCollection services) => services
        .AddLedgerOutbox<NotesContext>(Books.Name)
        .AddLedgerHandler<NotesContext, Client.TransferRejected, NoteTaker>(Books.Name)
        .AddLedgerHandler<NotesContext, Client.CommandRefused, NoteTaker>(Books.Name);

    protected Client.SubmitTransfer Pay(string? id, int amount, string from = "ada") =>
        new(Books.Name) { Id = id, Movements = [new(from, "shop", Usd, amount)] };

    protected async Task EnqueueAsync(params IEnumerable<ILedgerCommand> commands)
    {
        await using var db = NewContext();
        foreach (var command in commands)
            db.Enqueue(command);

        await db.SaveChangesAsync();
    }

    protected Task<List<string>> NotesAsync() =>
        Database.QueryAsync(DatabaseUri, """select "Text" from "Notes" order by "Id" """);

    protected Task DrainedAsync() => Eventually(async () =>
        await Database.QueryAsync(
            DatabaseUri, "select from ledger_outbox union all select from ledger_refusals") is []);

    private string ConnectionString() => $"{PostgresUri.Parse(DatabaseUri).ConnectionString};Maximum Pool Size=10";
}
