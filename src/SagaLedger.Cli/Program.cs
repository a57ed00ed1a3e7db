using SagaLedger.Cli;
using SagaLedger.Cli.Commands;

var root = new RootCommand("SagaLedger: a ledger on PostgreSQL. Each flag can also be a variable, such as POSTGRES_URI.")
{
    ServeCommand.Serve(),
    ServeCommand.Worker(),
    MigrateCommand.Migrate(),
    VerifyCommand.Create(),
    SagasCommand.Create(),
    ErrorQueueCommand.Create(),
};

return await ExitCodes.RunAsync(root, args);
