using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Postgres;
using SagaLedger.Tests.EntityFrameworkCore;

namespace SagaLedger.Tests.Faults;

/// <summary>
/// A shop saves orders with their commands, and has one instance for each server. Its payments have no id or reference
/// of their own, so only the outbox keeps them from doubling. Each is known by its amount.
/// </summary>
internal sealed class OutboxLoad(TestLedger[] servers) : SideLoad(pauseMilliseconds: 250), IAsyncDisposable
{
    public const string Day = "2026-01-15";

    private string shopUri = "";
    private Application[] instances = [];
    private volatile int orders;

    /// <summary>They are numbered from 1.</summary>
    public int Orders => orders;

    public static int AmountOf(int order) => (100 * order) + 25;

    public override async Task SetUpAsync()
    {
        await servers[0].OpenAsync("till");
        shopUri = await Servers.NewDatabaseAsync();
        await using (var db = NewContext())
            await db.Database.EnsureCreatedAsync();

        instances = await AtOnce(servers.Length, n => Application.StartAsync(services =>
        {
            services.AddDbContext<NotesContext>(options => options.UseNpgsql(ConnectionString()));
            services.AddLedgerClient(servers[n].Api.Address, servers[n].Name, new() { MaxRetries = 0 });
            services.AddLedgerOutbox<NotesContext>(servers[n].Name);
        }));
    }

    public override async Task<string> CheckAsync(string postgresUri)
    {
        await Eventually(
            async () => await Database.QueryAsync(shopUri, "select from ledger_outbox") is [], seconds: 180);

        Assert.Equal([$"{orders}"], await Database.QueryAsync(shopUri, """select count(*) from "Notes" """));
        Assert.Equal(
            Enumerable.Range(1, orders).Select(order => $"{AmountOf(order)}"),
            await Database.QueryAsync(postgresUri, $"""
                select value from _default.report_journal
                where ledger = '{servers[0].Name}' and address = 'till' order by transaction_id
                """));
        return $"{orders:N0} orders took effect once each, in their order";
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var instance in instances)
            await instance.DisposeAsync();
    }

    protected override async Task StepAsync(int step)
    {
        await using var db = NewContext();
        db.Notes.Add(new($"order {step}"));
        db.Enqueue(new Client.SubmitTransfer(servers[0].Name)
        {
            Timestamp = DateTimeOffset.Parse($"{Day}T12:00:00Z", formatProvider: null),
            Movements = [new("world", "till", Usd, AmountOf(step))],
        });
        await db.SaveChangesAsync();
        orders = step;
    }

    private NotesContext NewContext() =>
        new(new DbContextOptionsBuilder<NotesContext>().UseNpgsql(ConnectionString()).Options);

    private string ConnectionString() => $"{PostgresUri.Parse(shopUri).ConnectionString};Maximum Pool Size=10";
}
