using Microsoft.Extensions.Logging.Abstractions;
using SagaLedger.Engine.Writing;
using SagaLedger.Postgres;

namespace SagaLedger.Cli;

/// <summary>The engine within a command, which therefore works whether or not a server is running.</summary>
internal sealed record Offline(
    LedgerDatabase Database, LedgerRegistry Ledgers, ParseResult Line, CancellationToken Cancellation)
{
    /// <summary>The ledger named, or all of them.</summary>
    public async Task<List<OpenLedger>> SelectAsync(string? name) =>
        name is null ? await Ledgers.ListAsync() : [await Ledgers.GetAsync(name)];
}

internal static class OfflineCommands
{
    /// <param name="mayCreate">
    /// Whether it may start from nothing. Other commands must not report all well on a mistyped location.
    /// </param>
    public static Command Runs(this Command command, Func<Offline, Task<int>> run, bool mayCreate = false)
    {
        command.WithDatabase().SetAction(async (line, cancellation) =>
        {
            using var access = new DatabaseAccess(line, mayCreate);

            // A newer tool that is only meant to look must not upgrade the schema under older servers.
            var options = access.Options with { Allows = SchemaChanges.Create };
            await using var database = new LedgerDatabase(options, TimeProvider.System);
            if (!mayCreate && !await database.ExistsAsync())
                throw DatabaseAccess.NoData(access.Description);

            await database.PrepareAsync();
            var writers = new WriterServices(TimeProvider.System, NullLogger.Instance);
            var ledgers = new LedgerRegistry(database, writers, TimeProvider.System);
            return await run(new(database, ledgers, line, cancellation));
        });

        return command;
    }
}
