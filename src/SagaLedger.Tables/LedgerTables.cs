using System.Data.Common;
using Microsoft.EntityFrameworkCore.Migrations;
using SagaLedger.Tables.Definitions;
using SagaLedger.Tables.Generation;

namespace SagaLedger.Tables;

/// <summary>A mistake in a file of table definitions.</summary>
public sealed class LedgerTablesException : Exception
{
    internal LedgerTablesException(string path, string problem)
        : base($"{path}: {problem}") => Path = path;

    /// <summary>Where the mistake is in the JSON, such as <c>$.tables[0].columns[1].type</c>.</summary>
    public string Path { get; }
}

/// <summary>Ledger tables, as a JSON file declares them.</summary>
public sealed class LedgerTables
{
    private readonly IReadOnlyList<TableDefinition> tables;

    private LedgerTables(IReadOnlyList<TableDefinition> tables) => this.tables = tables;

    /// <summary>Each table, as <c>schema.name</c>.</summary>
    public IEnumerable<string> Names => tables.Select(table => $"{table.Schema}.{table.Name}");

    /// <summary>Reads and checks the text of a file.</summary>
    /// <exception cref="LedgerTablesException">The file has a mistake.</exception>
    public static LedgerTables Parse(string json) => new(DefinitionReader.Read(json));

    /// <summary>
    /// SQL that creates or changes the tables to match these definitions, or fails with the reason. The SQL contains
    /// all of its own checks, and changes nothing when it is run again. Run it in one transaction.
    /// </summary>
    public string ToSql() => ApplyScript.For(tables);

    /// <summary>Applies the definitions on an open connection to PostgreSQL: all of them, or none.</summary>
    public Task ApplyAsync(DbConnection connection, CancellationToken cancellationToken = default) =>
        ApplyAndReportAsync(connection, dryRun: false, cancellationToken);

    /// <summary>Applies the definitions, and says what that changed.</summary>
    /// <param name="dryRun">
    /// Whether to roll back at the end. A dry run takes the same locks and time, and fails for the same reasons.
    /// </param>
    /// <returns>For each of <see cref="Names"/>, phrases such as "loses the floor (minBalance 0)".</returns>
    public async Task<ILookup<string, string>> ApplyAndReportAsync(
        DbConnection connection, bool dryRun, CancellationToken cancellationToken = default)
    {
        await using var transaction = await connection.BeginTransactionAsync(cancellationToken).ConfigureAwait(false);
        await RunAsync(ApplyScript.Beginning).ConfigureAwait(false);
        var before = await TakeInventoriesAsync().ConfigureAwait(false);
        await RunAsync(ToSql()).ConfigureAwait(false);
        var after = await TakeInventoriesAsync().ConfigureAwait(false);
        if (!dryRun)
            await transaction.CommitAsync(cancellationToken).ConfigureAwait(false);

        return Names.Zip(before, after)
            .SelectMany(table => table.Second.ChangesTo(table.Third), (table, change) => (Name: table.First, change))
            .ToLookup(each => each.Name, each => each.change);

        async Task RunAsync(string sql)
        {
            await using var command = connection.CreateCommand();
            (command.CommandText, command.Transaction, command.CommandTimeout) = (sql, transaction, 0);
            await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
        }

        async Task<List<Inventory>> TakeInventoriesAsync()
        {
            List<Inventory> taken = [];
            foreach (var table in tables)
                taken.Add(await Inventory.ReadAsync(new(table), transaction, cancellationToken).ConfigureAwait(false));

            return taken;
        }
    }
}

/// <summary>Ledger tables in Entity Framework Core.</summary>
public static class LedgerTablesMigrations
{
    /// <summary>Applies ledger tables as a step of an Entity Framework Core migration.</summary>
    public static MigrationBuilder ApplyLedgerTables(this MigrationBuilder migration, string json)
    {
        migration.Sql(LedgerTables.Parse(json).ToSql());
        return migration;
    }
}
