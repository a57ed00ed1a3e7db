using SagaLedger.EntityFrameworkCore;
using SagaLedger.EntityFrameworkCore.Outbox;

namespace Microsoft.EntityFrameworkCore;

/// <summary>Gives an application's own context an outbox of ledger commands.</summary>
public static class LedgerContextExtensions
{
    /// <summary>
    /// Adds the outbox, the refusals that wait for handlers, and the handlers' positions. Call it in
    /// <c>OnModelCreating</c>, and add a migration.
    /// </summary>
    /// <param name="schema">The PostgreSQL schema for the tables. By default, the model's own.</param>
    public static ModelBuilder AddLedgerTables(this ModelBuilder model, string? schema = null)
    {
        var outbox = model.Entity<LedgerOutboxRow>().ToTable("ledger_outbox", schema);
        outbox.Property(row => row.Id).UseIdentityAlwaysColumn();
        outbox.HasIndex(row => new { row.Ledger, row.Id }, "ledger_outbox_in_order");
        outbox.HasIndex(row => row.Ledger, "ledger_outbox_being_sent").HasFilter("batch_key is not null");

        var refusals = model.Entity<LedgerRefusalRow>().ToTable("ledger_refusals", schema);
        refusals.Property(row => row.Id).UseIdentityAlwaysColumn();

        var handlers = model.Entity<LedgerHandlerRow>().ToTable("ledger_handlers", schema);
        handlers.HasKey(row => new { row.Ledger, row.Name });

        // The application's own conventions, such as a longest length for all strings, must not reach these columns.
        foreach (var column in new[] { outbox.Metadata, refusals.Metadata, handlers.Metadata }
            .SelectMany(table => table.GetProperties()))
        {
            column.SetColumnName(System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(column.Name));
            column.SetMaxLength(null);
        }

        return model;
    }

    /// <summary>
    /// Adds a command, which the next <c>SaveChanges</c> saves with the context's other changes. Once that has
    /// committed, the command takes effect exactly once, after those that were enqueued before it.
    /// </summary>
    /// <returns>The command as it is saved. If it had no id of its own, it has been given one.</returns>
    /// <exception cref="RefusedException">The command is malformed. Nothing was added.</exception>
    public static ILedgerCommand Enqueue(this DbContext db, ILedgerCommand command)
    {
        if (db.Model.FindEntityType(typeof(LedgerOutboxRow)) is null)
            throw new InvalidOperationException($"Call AddLedgerTables() in {db.GetType().Name}.OnModelCreating.");

        var identified = SavedCommands.Identify(command);
        db.Add(SavedCommands.ToRow(identified));
        CommitSignal.Watch(db);
        return identified;
    }
}
