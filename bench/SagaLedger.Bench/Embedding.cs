using System.Diagnostics;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SagaLedger.Client;
using SagaLedger.Postgres;

namespace SagaLedger.Bench;

/// <summary>An application with the ledger inside it. It runs in the benchmark's own process.</summary>
internal sealed class Embedding(Rig rig, Report report, int seconds)
{
    private const int Writers = 64;

    public void Outbox() => OutboxAsync().GetAwaiter().GetResult();

    public void Tenants() => TenantsAsync().GetAwaiter().GetResult();

    private static Client.SubmitTransfer Payment()
    {
        var (from, to) = Requests.Pair();
        return new("main") { Id = Requests.Id(), Movements = [new(from, to, "USD/2", 1)] };
    }

    private async Task OutboxAsync()
    {
        using (var node = new Node(rig.Ours))
            node.CreateLedger("main", Requests.Wallets);

        using var host = await StartAsync(services => services.AddLedgerOutbox<OutboxContext>("main"));
        var (ledger, contexts) = (
            host.Services.GetRequiredService<ILedger>(),
            host.Services.GetRequiredService<IDbContextFactory<OutboxContext>>());
        var runs = Sample.Medians(
            () => Measure(() => ledger.TransferAsync(Payment())),
            () => Measure(() => SaveAsync(1)),
            () => Measure(() => SaveAsync(20)));
        report.Faster("Saved one at a time and delivered / direct transfers", 0.5, runs[1], runs[0]);
        report.Faster("Saved 20 at a time and delivered / direct transfers", 0.5, runs[2], runs[0]);
        await host.StopAsync();
        rig.Ours.Execute("drop table ledger_outbox, ledger_refusals, ledger_handlers");

        async Task SaveAsync(int payments)
        {
            await using var db = await contexts.CreateDbContextAsync();
            for (var i = 0; i < payments; i++)
                db.Enqueue(Payment());

            await db.SaveChangesAsync();
        }
    }

    // The time includes that of delivering whatever is left when the writers stop.
    private Sample Measure(Func<Task> write)
    {
        var (before, clock) = (rig.Ours.Committed, Stopwatch.StartNew());
        Task.WaitAll(Enumerable.Range(0, Writers).Select(async _ =>
        {
            while (clock.Elapsed.TotalSeconds < seconds)
                await write();
        }));
        while (rig.Ours.Rows("select from ledger_outbox limit 1") is not [])
            Thread.Sleep(10);

        return Sample.Of((rig.Ours.Committed - before) / clock.Elapsed.TotalSeconds, []);
    }

    private async Task TenantsAsync()
    {
        using var host = await StartAsync(_ => { });
        var factory = host.Services.GetRequiredService<ILedgerFactory>();
        await Parallel.ForAsync(0, 10_000, new ParallelOptions { MaxDegreeOfParallelism = Writers }, async (i, _) =>
        {
            var tenant = await factory.OpenAsync($"tenant-{i % 1_000}", CancellationToken.None);
            await tenant.OpenAccountAsync(new($"w:{i}"), CancellationToken.None);
            var payment = new TransferRequest { Movements = [new("world", $"w:{i}", "USD/2", 1)] };
            (await tenant.TransferAsync(payment, CancellationToken.None)).OrThrow();
        });
        report.AtMost("Memory with 1,000 embedded tenants, MB", Environment.WorkingSet >> 20, 400, "all in use");
        await host.StopAsync();
        rig.Ours.Execute("drop table ledger_outbox, ledger_refusals, ledger_handlers");
    }

    private async Task<IHost> StartAsync(Action<IServiceCollection> add)
    {
        var (builder, database) = (Host.CreateEmptyApplicationBuilder(new()), PostgresUri.Parse(rig.Ours.Uri));
        builder.Services.AddSagaLedger("main", ledger => ledger.PostgresUri = rig.Ours.Uri);
        builder.Services.AddPooledDbContextFactory<OutboxContext>(
            options => options.UseNpgsql($"{database.ConnectionString};Max Auto Prepare=20"));
        add(builder.Services);

        var host = builder.Build();
        await using var db = await host.Services.GetRequiredService<IDbContextFactory<OutboxContext>>()
            .CreateDbContextAsync();
        rig.Ours.Execute(db.Database.GenerateCreateScript());
        await host.StartAsync();
        return host;
    }
}

internal sealed class OutboxContext(DbContextOptions<OutboxContext> options) : DbContext(options)
{
    protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.AddLedgerTables();
}
