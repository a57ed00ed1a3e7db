using Microsoft.EntityFrameworkCore;

namespace Shop;

public sealed class Order
{
    /// <summary>Chosen by the caller, so that a retry places no second order. The hold has the same id.</summary>
    public required string Id { get; init; }

    public required string Customer { get; init; }

    public required decimal Price { get; init; }

    /// <summary>Placed, Authorized, Declined, Shipped, Paid, Lapsed or Refunded.</summary>
    public string Status { get; set; } = "Placed";
}

public sealed class ShopContext(DbContextOptions<ShopContext> options) : DbContext(options)
{
    public DbSet<Order> Orders => Set<Order>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        // A request and a handler may change an order at once. The later one then fails, and a handler is retried.
        modelBuilder.Entity<Order>().Property(order => order.Status).IsConcurrencyToken();
        modelBuilder.AddLedgerTables();
    }
}
