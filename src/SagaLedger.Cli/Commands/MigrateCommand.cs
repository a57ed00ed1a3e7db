using SagaLedger.Postgres;

namespace SagaLedger.Cli.Commands;

internal static class MigrateCommand
{
    public static Command Migrate()
    {
        var command = new Command("migrate", "Create or upgrade every schema").WithDatabase();
        command.SetAction(async (line, _) =>
        {
            using var access = new DatabaseAccess(line);
            await using var database = new LedgerDatabase(access.Options, TimeProvider.System);
            await foreach (var (schema, applied) in database.MigrateAsync())
                Console.WriteLine(applied == 0 ? $"{schema}: up to date" : $"{schema}: applied {applied} migration(s)");

            return ExitCodes.Done;
        });

        return command;
    }
}
