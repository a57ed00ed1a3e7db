using SagaLedger.Postgres;

namespace SagaLedger.Cli.Commands;

internal static class MigrateCommand
{
    private static readonly Argument<string> Bucket = new("bucket") { Description = "A bucket's name, or * for all" };

    public static Command Migrate() => Upgrading(new("migrate", "Create or upgrade the database's tables"), _ => null);

    /// <summary>Formance's name for upgrading buckets.</summary>
    public static Command Buckets() => new("buckets", "Manage buckets, the PostgreSQL schemas that hold ledgers")
    {
        Upgrading(
            new("upgrade", "Upgrade one bucket's schema, or all") { Bucket },
            line => line.GetRequiredValue(Bucket) is not "*" and var name ? name : null),
    };

    private static Command Upgrading(Command command, Func<ParseResult, string?> bucket)
    {
        command.WithDatabase().SetAction(async (line, _) =>
        {
            using var access = new DatabaseAccess(line);
            await using var database = new LedgerDatabase(access.Options, TimeProvider.System);
            await foreach (var (schema, applied) in database.MigrateAsync(bucket(line)))
                Console.WriteLine(applied == 0 ? $"{schema}: up to date" : $"{schema}: applied {applied} migration(s)");

            return ExitCodes.Done;
        });

        return command;
    }
}
