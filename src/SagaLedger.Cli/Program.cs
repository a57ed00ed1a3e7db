using SagaLedger.Cli;
using SagaLedger.Cli.Commands;

var version = new Command("version", "Print the version");
version.SetAction(_ => Console.WriteLine(Product.Version));

var root = new RootCommand(
    "SagaLedger: a ledger on PostgreSQL. Settings can also be variables, such as POSTGRES_URI.")
{
    ServeCommand.Serve(),
    ServeCommand.Worker(),
    HealthCheckCommand.Create(),
    MigrateCommand.Migrate(),
    MigrateCommand.Buckets(),
    CreateCommand.Create(),
    VerifyCommand.Create(),
    ReconcileCommand.Create(),
    SagasCommand.Create(),
    ErrorQueueCommand.Create(),
    LogCommands.Export(),
    LogCommands.Import(),
    ScriptCommand.Create(),
    TablesCommand.Create(),
    DemoCommand.Create(),
    version,
};

return await ExitCodes.RunAsync(root, args);
