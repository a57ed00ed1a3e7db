using System.Net;
using System.Net.Http.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SagaLedger.Client;

namespace SagaLedger.Tests.EntityFrameworkCore;

public class OutboxTests : ShopApplication
{
    [Fact]
    public async Task Captures_never_overtake_their_holds_on_two_instances_whose_answers_get_lost()
    {
        var (random, lost) = (new Random(5), 0);
        await using var first = await StartAsync(AddOutboxAndRefusals, () => new Interfering(LoseSomeAsync));
        await using var second = await StartAsync(AddOutboxAndRefusals);

        await EnqueueAsync(Enumerable.Range(0, 300).SelectMany(i => new ILedgerCommand[]
        {
            Pay($"same-save-{i}", 2) with { Hold = new() },
            new Client.CaptureHold(Books.Name, $"same-save-{i}", [1]) { Final = false },
            new Client.VoidHold(Books.Name, $"same-save-{i}"),
            Pay(id: null, 1),
        }));
        await AtOnce(8, async writer =>
        {
            for (var i = 0; i < 10; i++)
            {
                await EnqueueAsync(Pay($"{writer}-{i}", 1) with { Hold = new() });
                await EnqueueAsync(new Client.CaptureHold(Books.Name, $"{writer}-{i}"));
            }

            return writer;
        });
        await DrainedAsync();

        Assert.Equal((680, 680), await Books.BalancesAsync("shop"));
        Assert.Equal((320, 320), await Books.BalancesAsync("ada"));
        Assert.Empty(await NotesAsync());

        async Task<HttpResponseMessage> LoseSomeAsync(Func<Task<HttpResponseMessage>> send)
        {
            var answer = await send();
            return lost++ == 0 || random.Next(3) == 0 ? throw new HttpRequestException("Lost.") : answer;
        }
    }

    [Fact]
    public async Task A_transaction_that_commits_late_is_delivered_and_one_that_rolls_back_is_not()
    {
        await using var application = await StartAsync(AddOutboxAndRefusals);
        await using NotesContext slow = NewContext(), failing = NewContext();
        foreach (var (db, amount) in new[] { (slow, 1), (failing, 10) })
        {
            await db.Database.BeginTransactionAsync();
            db.Enqueue(Pay(id: null, amount));
            await db.SaveChangesAsync();
        }

        await EnqueueAsync(Pay("quick", 100));
        await DrainedAsync();
        Assert.Equal(100, await Books.BalanceAsync("shop"));

        await failing.Database.RollbackTransactionAsync();
        await slow.Database.CommitTransactionAsync();
        await DrainedAsync();
        Assert.Equal(101, await Books.BalanceAsync("shop"));
    }

    [Fact]
    public async Task A_commit_signals_the_outbox_and_a_save_within_a_transaction_waits_for_it()
    {
        await using var application = await StartAsync(AddOutboxAndRefusals);
        await using var scope = application.Services.CreateAsyncScope();
        var db = scope.ServiceProvider.GetRequiredService<NotesContext>();

        await db.Database.CreateExecutionStrategy().ExecuteAsync(async () =>
        {
            await using var transaction = await db.Database.BeginTransactionAsync();
            db.Enqueue(Pay("order", 1));
            await db.SaveChangesAsync();
            var signal = SagaLedger.EntityFrameworkCore.Outbox.CommitSignal.Next;
            await transaction.CommitAsync();
            Assert.True(signal.IsCompleted);
        });
    }

    [Fact]
    public async Task Each_refusal_reaches_its_handler_once_and_keeps_its_place_when_the_answer_was_lost()
    {
        var sends = 0;
        await EnqueueAsync(
            new Client.CaptureHold(Books.Name, "later"),
            Pay("later", 5) with { Hold = new() },
            Pay("too-much", 5_000),
            new SubmitBatch(Books.Name) { Id = "all", Atomic = true, Commands = [Pay("a", 1), Pay("b", 5_000)] },
            Pay("paid", 1));
        await using var first = await StartAsync(AddOutboxAndRefusals, () => new Interfering(async send =>
            await send() is var answer && sends++ == 0 ? throw new HttpRequestException("Lost.") : answer));
        await Eventually(() => Task.FromResult(sends > 0));
        await using var second = await StartAsync(AddOutboxAndRefusals);

        await DrainedAsync();

        Assert.Equal(
            ["refused all INSUFFICIENT_FUND", "refused later NOT_FOUND", "rejected too-much INSUFFICIENT_FUND"],
            (await NotesAsync()).Order());
        Assert.Equal(("Held", 1), (await Books.StateAsync("later"), (int)await Books.BalanceAsync("shop")));
    }

    [Fact]
    public async Task A_malformed_command_is_refused_at_once_or_else_blocks_nothing()
    {
        await using var db = NewContext();
        ILedgerCommand[] malformed =
        [
            Pay("negative", -1), Pay("no-ledger", 1) with { Ledger = "" }, Pay("address", 1, from: "no good"),
            new SubmitBatch(Books.Name), new Client.VoidHold(Books.Name, ""),
        ];
        Assert.All(malformed, command => Assert.Throws<RefusedException>(() => db.Enqueue(command)));
        Assert.Empty(db.ChangeTracker.Entries());

        await EnqueueAsync(Enumerable.Range(0, 20).Select(i => Pay($"p{i}", 1)));
        await Database.ExecuteAsync(DatabaseUri, """
            update ledger_outbox set command = replace(command, '"ada"', '"no good"') where id = 7;
            update ledger_outbox set command = '{' where id = 12
            """);
        await using var application = await StartAsync(AddOutboxAndRefusals);
        await DrainedAsync();

        Assert.Equal(["refused p6 VALIDATION", "refused  VALIDATION"], await NotesAsync());
        Assert.Equal(18, await Books.BalanceAsync("shop"));
    }

    [Fact]
    public async Task Commands_wait_while_the_server_forbids_every_batch_and_health_says_so()
    {
        var isForbidden = true;
        await EnqueueAsync(Pay("order", 1));
        await using var application = await StartAsync(AddOutboxAndRefusals, () => new Interfering(send => isForbidden
            ? Task.FromResult(new HttpResponseMessage(HttpStatusCode.Forbidden)
            {
                Content = JsonContent.Create(new LedgerError("VALIDATION", "This key is for other ledgers.")),
            })
            : send()));

        await Eventually(async () => (await HealthAsync(application)).Status == HealthStatus.Degraded);
        isForbidden = false;
        await DrainedAsync();

        await Eventually(async () => (await HealthAsync(application)).Status == HealthStatus.Healthy);
        Assert.Equal((1, 0), ((int)await Books.BalanceAsync("shop"), (await NotesAsync()).Count));
    }

    [Fact]
    public async Task An_outbox_without_a_name_delivers_to_each_tenants_ledger()
    {
        await using var application = await StartAsync(services => services.AddLedgerOutbox<NotesContext>());
        var tenant = Books with { Name = $"{Books.Name}-7" };

        await EnqueueAsync(
            new Client.OpenAccount(tenant.Name, "shop"), Pay("order", 3, "world") with { Ledger = tenant.Name });
        await DrainedAsync();

        Assert.Equal(3, await tenant.BalanceAsync("shop"));
    }

    private sealed class Interfering(Func<Func<Task<HttpResponseMessage>>, Task<HttpResponseMessage>> interfere)
        : DelegatingHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken) =>
            interfere(() => base.SendAsync(request, cancellationToken));
    }
}
