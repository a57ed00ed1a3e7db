namespace SagaLedger.Tests.Docs;

/// <summary>The C# of the manual, as the sources of a project that uses the packages.</summary>
public static class ManualCode
{
    private const string WalletGuide = "docs/aspnet.md";

    private static readonly string[] Pages =
    [
        WalletGuide, "docs/dotnet.md", "docs/events.md", "docs/limits.md", "docs/messaging.md", "docs/month-end.md",
        "docs/outbox.md",
    ];

    public static string WalletProgram => Blocks(WalletGuide, "csharp").First();

    public static string WalletRequests =>
        Blocks(WalletGuide, "sh").Single(block => block.StartsWith("curl", StringComparison.Ordinal));

    /// <summary>Every other block as a method, beside the names that the pages take for granted.</summary>
    public static string Fragments => $$"""
        using MassTransit;
        using Microsoft.AspNetCore.Mvc.Testing;
        using Microsoft.AspNetCore.TestHost;
        using Microsoft.EntityFrameworkCore;
        using SagaLedger.Client;
        using SagaLedger.EntityFrameworkCore;
        using SagaLedger.Testing;

        abstract class Fragments(
            WebApplicationBuilder builder, WebApplication app, string database, ILedger ledger, string savedId,
            CancellationToken stopping, ModelBuilder modelBuilder, ShopContext db, Order order,
            IRabbitMqBusFactoryConfigurator rabbit)
        {
            {{string.Concat(Methods)}}
            protected abstract Task<string> HandleAsync(FeedEvent next);
        }

        record Order(string Id);

        class ShopContext : DbContext
        {
            public DbSet<Order> Orders => Set<Order>();
        }

        class MarkOrderPaid : ILedgerHandler<TransferCommitted>
        {
            public Task HandleAsync(TransferCommitted message, CancellationToken cancellation) => Task.CompletedTask;
        }

        class ReceiptSender : IConsumer<TransferCommitted>
        {
            public Task Consume(ConsumeContext<TransferCommitted> context) => Task.CompletedTask;
        }
        """;

    private static IEnumerable<string> Methods => Pages.SelectMany(page => Blocks(page, "csharp"))
        .Where(block => block != WalletProgram)
        .Select((block, number) => $"async Task Fragment{number}()\n{{\n{block}}}\n");

    private static IEnumerable<string> Blocks(string page, string language) =>
        Repository.Read(page).Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0]);
}
