using System.Net.Sockets;
using Npgsql;
using SagaLedger.Hosting.Input;
using SagaLedger.Tables;

namespace SagaLedger.Cli.Commands;

internal static class TablesCommand
{
    private static readonly Argument<string> FilePath = new("file") { Description = "The definitions, as JSON" };

    public static Command Create() => new("tables", "Create append-only tables of your own from a JSON file")
    {
        On(new("sql", "Print the SQL that applies a file") { FilePath }, PrintAsync),
        On(new("apply", "Create or change the tables of a file") { FilePath, Terminal.DryRun }, ApplyAsync),
    };

    private static Command On(Command command, Func<LedgerTables, ParseResult, Task> use)
    {
        command.WithDatabase().SetAction(async (line, _) =>
        {
            var path = line.GetRequiredValue(FilePath);
            try
            {
                await use(LedgerTables.Parse(await TextInput.ReadFileAsync(path, Limits.RequestBytes)), line);
                return ExitCodes.Done;
            }
            catch (Exception refused) when (refused is LedgerTablesException or NpgsqlException or SocketException)
            {
                var reason = (refused as PostgresException)?.MessageText ?? refused.Message;
                return ExitCodes.Fail(ExitCodes.Failed, Terminal.Printable($"{path}: {reason}"));
            }
        });

        return command;
    }

    private static Task PrintAsync(LedgerTables tables, ParseResult line) =>
        Console.Out.WriteAsync($"begin;\n\n{tables.ToSql()}\ncommit;\n");

    private static async Task ApplyAsync(LedgerTables tables, ParseResult line)
    {
        using var access = new DatabaseAccess(line);
        await using var source = NpgsqlDataSource.Create(access.Options.Main);
        await using var connection = await source.OpenConnectionAsync();
        var dryRun = line.GetValue(Terminal.DryRun);
        var changes = await tables.ApplyAndReportAsync(connection, dryRun);
        foreach (var name in tables.Names)
        {
            foreach (var change in changes[name].DefaultIfEmpty("is up to date"))
                Console.WriteLine(Terminal.Printable($"{name} {change}."));
        }

        if (dryRun && changes.Count > 0)
            Console.WriteLine("That is what it would do. Nothing was changed.");
    }
}
