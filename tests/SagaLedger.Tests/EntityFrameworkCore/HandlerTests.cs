using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SagaLedger.Client;
using SagaLedger.EntityFrameworkCore;

namespace SagaLedger.Tests.EntityFrameworkCore;

public class HandlerTests : ShopApplication
{
    [Fact]
    public async Task Each_event_has_its_effect_once_and_in_order_as_instances_come_and_go()
    {
        var expected = Enumerable.Range(0, 90).Select(i => $"committed p{i}").ToList();
        await using var steady = await StartAsync(AddCommitted);
        foreach (var part in Enumerable.Range(0, 90).Chunk(30))
        {
            await using var passing = await StartAsync(AddCommitted);
            foreach (var i in part)
                (await Books.PayAsync("ada", "shop", 1, $"p{i}")).Expect(201);
        }

        await Eventually(async () => (await NotesAsync()).Contains("committed p89"));

        Assert.Equal(expected, await NotesAsync());
    }

    [Fact]
    public async Task A_failing_handler_saves_nothing_delays_no_other_and_goes_on_once_its_event_is_skipped()
    {
        Poisoned["committed bad"] = true;
        await using var application = await StartAsync(services => AddCommitted(
            services.AddLedgerHandler<NotesContext, TransferHeld, NoteTaker>(Books.Name)));
        await Books.PayAsync("ada", "shop", 1, "bad");
        await Books.PayAsync("ada", "shop", 1, "good");
        await Books.HoldAsync("hold", "ada", "shop", 1);

        await Eventually(async () =>
            (await HealthAsync(application)).Status == HealthStatus.Degraded && await NotesAsync() is ["held hold"]);
        await using var db = NewContext();
        var failing = (await db.ListLedgerHandlersAsync()).Single(handler => handler.Error is not null);
        Assert.Equal(("NoteTaker:TransferCommitted", "Cannot handle committed bad."), (failing.Name, failing.Error));
        Assert.Equal((true, false), (await db.SkipFailedEventAsync(failing), await db.SkipFailedEventAsync(failing)));

        await Eventually(async () => await NotesAsync() is ["held hold", "committed good"]);
        await Eventually(async () => (await HealthAsync(application)).Status == HealthStatus.Healthy);
    }

    [Fact]
    public async Task A_handlers_transaction_has_a_limit_on_idling_so_that_a_hung_instance_loses_it()
    {
        await Database.ExecuteAsync(DatabaseUri, """
            alter table ledger_handlers
            add check (position is null or current_setting('idle_in_transaction_session_timeout') = '2min')
            """);
        await using var application = await StartAsync(
            services => services.AddLedgerHandler<NotesContext, TransferCommitted, NoteTaker>(Books.Name));

        await Books.PayAsync("ada", "shop", 1, "p");

        await Eventually(async () => (await NotesAsync()).Contains("committed p"));
    }

    [Fact]
    public async Task A_new_handler_starts_at_the_first_event()
    {
        await using var application = await StartAsync(
            services => services.AddLedgerHandler<NotesContext, Client.AccountChanged, NoteTaker>(Books.Name));

        await Eventually(async () => (await NotesAsync()).Count >= 2);

        Assert.All(await NotesAsync(), note => Assert.Equal("AccountChanged", note));
    }

    [Fact]
    public async Task A_lost_history_stops_a_handler_until_an_operator_moves_it()
    {
        await Database.ExecuteAsync(DatabaseUri, $"""
            insert into ledger_handlers (ledger, name, event_type, position)
            values ('{Books.Name}', 'NoteTaker:TransferCommitted', 'TransferCommitted', '{Books.Name}:999')
            """);
        await using var application = await StartAsync(AddCommitted);

        await Eventually(async () => (await HealthAsync(application)).Status == HealthStatus.Unhealthy);
        await using var db = NewContext();
        var end = (await application.Ledger.GetEndOfEventsAsync()).OrThrow();
        await Books.PayAsync("ada", "shop", 1, "next");
        Assert.Empty(await NotesAsync());
        Assert.True(await db.MoveLedgerHandlerAsync((await db.ListLedgerHandlersAsync()).Single(), end));

        await Eventually(async () => await NotesAsync() is ["committed next"]);
        Assert.Equal(HealthStatus.Healthy, (await HealthAsync(application)).Status);
    }

    [Fact]
    public void Two_handlers_cannot_share_a_position()
    {
        var services = new ServiceCollection();
        AddCommitted(services);

        Assert.Throws<InvalidOperationException>(() => AddCommitted(services));
    }

    private void AddCommitted(IServiceCollection services) =>
        services.AddLedgerHandler<NotesContext, TransferCommitted, NoteTaker>(
            Books.Name, handler => handler.StartFromNow = true);
}
